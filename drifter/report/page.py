"""The builder of every page: one HTML file that opens offline, in which users' text stays text.

page = Page("Recruitment of cod", "Ricker model")
page.summary("Recruitment peaks at an SSB of 210 kt.")
page.section("The fit")
page.table(estimates, "Estimates with 95 % intervals.")
page.figure(draw_fit(fit), "fit", "Recruits against SSB.")
page.write(folder)  # report.html, figures/fit.png, figures/fit.pdf
"""

from __future__ import annotations

import base64
import io
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cache
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

import jinja2
from markupsafe import Markup

from drifter.report.text import format_value
from drifter.store.atomic import write_file
from drifter.store.names import FIGURES, REPORT
from drifter.version import __version__

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure
    from PIL.Image import Image

LONGEST_TABLE = 300  # rows; the whole table belongs in a CSV file
FOLDED_FROM = 25  # rows
SCREEN_DPI = 150
LARGEST_IMAGE = 200_000  # bytes; a busier one goes into the page with slight loss


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    return jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )


def data_address(image: Image) -> str:
    """An image as an address that holds its own data."""
    import PIL.WebPImagePlugin  # noqa: F401 - or Pillow imports every format that it has

    image.save(buffer := io.BytesIO(), "webp", lossless=True, method=0, quality=0)
    if buffer.tell() > LARGEST_IMAGE:
        image.save(buffer := io.BytesIO(), "webp", method=0, quality=92)
    return _address("webp", buffer.getvalue())


def _address(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def pixels(figure: Figure, dpi: float) -> Image:
    """Draw a figure once."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    canvas, before = FigureCanvasAgg(figure), figure.dpi
    figure.set_dpi(dpi)
    canvas.draw()
    image = Image.frombuffer("RGBA", canvas.get_width_height(physical=True), canvas.buffer_rgba()).convert("RGB")
    figure.set_dpi(before)
    return image


@dataclass
class _Section:
    title: str
    blocks: list[dict[str, Any]] = field(default_factory=list)


class Page:
    """Banners, the summary and warnings come first whenever they are added; all else keeps its order."""

    def __init__(self, title: str, subtitle: str = "", *, draft: bool = False) -> None:
        """A `draft` is quicker: its figures are saved at a screen's resolution, and not as PDF."""
        self.title, self.subtitle = title, subtitle
        self.files: dict[str, bytes] = {}  # written beside the page, by relative path
        self._draft = draft
        self._banners: list[str] = []
        self._summary: list[str] = []
        self._warnings: list[str] = []
        self._sections = [_Section("")]
        self._figures = 0

    def banner(self, text: str) -> None:
        """What no reader may miss, such as that the ocean is idealised or the stock simulated."""
        self._banners.append(text)

    def summary(self, *sentences: str) -> None:
        """What happened, in plain words; each is a paragraph."""
        self._summary.extend(sentences)

    def reword_summary(self, reword: Callable[[str], str]) -> None:
        self._summary = list(map(reword, self._summary))

    def warn(self, *warnings: str) -> None:
        self._warnings.extend(warnings)

    def section(self, title: str) -> None:
        """Start a section. One that gets no content is left out."""
        self._sections.append(_Section(title))

    def heading(self, text: str) -> None:
        """A heading within a section."""
        self._add("heading", text=text)

    def paragraph(self, text: str) -> None:
        self._add("paragraph", text=text)

    def bullets(self, items: Iterable[str]) -> None:
        if listed := list(items):
            self._add("bullets", lines=listed)

    def listing(self, text: str, title: str) -> None:
        """Text in a fixed-width font, such as a scenario, folded under its title."""
        self._add("listing", text=text, title=title)

    def table(self, frame: pd.DataFrame, caption: str = "", *, index: bool = False, digits: int = 4) -> None:
        """A table, with numbers to `digits` significant figures. A long one is folded, and a very long one cut."""
        shown = (frame.reset_index() if index else frame).head(LONGEST_TABLE)
        self.rows(list(shown.columns), list(shown.itertuples(index=False, name=None)), len(frame), caption, digits)

    def rows(self, headings: list[Any], rows: list[tuple], total: int, caption: str, digits: int = 4) -> None:
        """The first rows of a table of `total`, for a page that has no other need of pandas."""
        self._add(
            "table",
            caption=caption,
            headings=[str(name) for name in headings],
            numeric=[all(_is_number(row[column]) for row in rows) for column in range(len(headings))],
            rows=[[format_value(value, digits) for value in row] for row in rows],
            total=total,
            folded=total >= FOLDED_FROM,
        )

    def figure(self, figure: Figure, name: str, caption: str = "") -> str:
        """Show a figure, and save it under figures/ for a paper. Returns the PNG's key in `files`."""
        from drifter.report.style import DPI, style

        stem, dpi = self._free_stem(name), SCREEN_DPI if self._draft else DPI
        image, buffer = pixels(figure, dpi), io.BytesIO()
        image.save(buffer, "png", dpi=(dpi, dpi), compress_level=2)
        png = self.files[f"{stem}.png"] = buffer.getvalue()
        if not self._draft:
            with style():
                figure.set_layout_engine(None)  # it has just been laid out; with "none" it would be drawn twice
            figure.savefig(buffer := io.BytesIO(), format="pdf", dpi=DPI, metadata={"CreationDate": None})
            self.files[f"{stem}.pdf"] = buffer.getvalue()
        small = image.reduce(dpi // SCREEN_DPI)
        self._figures += 1
        source = _address("png", png) if self._draft and len(png) < 2 * LARGEST_IMAGE else data_address(small)
        self._add("figure", source=source, size=small.size, caption=caption, number=self._figures, file=stem)
        return f"{stem}.png"

    def include(self, template: str, **values: Any) -> None:
        """A part with its own template in templates/, escaped like the rest."""
        self._add("part", html=Markup(_templates().get_template(template).render(**values)))

    def html(self) -> str:
        return (
            _templates()
            .get_template("page.html")
            .render(
                title=self.title,
                subtitle=self.subtitle,
                banners=dict.fromkeys(self._banners),
                summary=self._summary,
                warnings=dict.fromkeys(self._warnings),
                sections=[section for section in self._sections if section.blocks],
                version=__version__,
            )
        )

    def write(self, folder: Path, name: str = REPORT) -> Path:
        """Write the figures and then the page. Each file is whole or as it was before."""
        for relative, content in {**self.files, name: self.html().encode(errors="replace")}.items():
            path = folder / relative
            path.parent.mkdir(parents=True, exist_ok=True)
            write_file(path, content)
        return folder / name

    def _add(self, kind: str, **content: Any) -> None:
        self._sections[-1].blocks.append({"kind": kind, **content})

    def _free_stem(self, name: str) -> str:
        """A name that is safe on any file system, since it may hold a stock's or a region's name."""
        stem = f"{FIGURES}/" + (re.sub(r"[^a-z0-9_]+", "-", name.lower()).strip("-")[:60] or "figure")
        stems = (stem, *(f"{stem}-{number}" for number in range(2, len(self.files) + 3)))
        return next(free for free in stems if f"{free}.png" not in self.files)


def _is_number(value: Any) -> bool:
    """Also a number that is already text, such as "38 %", and an empty cell."""
    return isinstance(value, Real) or bool(re.fullmatch(r"[-–<>≥+\d.,%()\se]*", format_value(value)))
