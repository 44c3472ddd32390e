"""A result's figures without its page, for `plot`."""

from collections.abc import Callable
from typing import TypeVar

from matplotlib.figure import Figure

from drifter.report.page import Page

Result = TypeVar("Result")


def figures_of(fill: Callable[[Page, Result], None]) -> Callable[[Result], dict[str, Figure]]:
    """From a function that fills a page, one that gives the figures that it would show, named as their files are."""

    def figures(result: Result) -> dict[str, Figure]:
        found: dict[str, Figure] = {}

        class Gallery(Page):
            def figure(self, figure: Figure, name: str, caption: str = "") -> str:
                number = 1 + sum(taken.startswith(name) for taken in found)
                found[f"{name}-{number}" if name in found else name] = figure
                return name

        fill(Gallery(""), result)
        return found

    return figures
