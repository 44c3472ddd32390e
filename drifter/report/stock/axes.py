"""What the stock pages share: axes of years and of amounts, and a banner."""

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from drifter.report.page import Page
from drifter.report.text import format_value


def mark_simulated(page: Page, *stocks: str) -> None:
    """A stock is known as simulated by its name."""
    if all("simulated" in stock.lower() for stock in stocks):
        page.banner("The data are simulated. The figures show the method, and describe no real stock.")


def with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit[:24]})" if unit else name


def mark_years(axes: Axes, most: int = 5) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(most, integer=True, steps=[1, 2, 5, 10]))


def mark_amounts(*axis: Axis) -> None:
    for one in axis:
        one.set_major_formatter(lambda value, _: format_value(round(value, 10)))


def years_along(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    axes.set_xlabel("Year")


def amounts_along(axis: Axis, name: str) -> None:
    """Numbers in full, with no power of ten in the corner."""
    axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    mark_amounts(axis)
    axis.set_label_text(name[:1].upper() + name[1:])
