"""The look of every figure. Mark a function that draws with `@styled`, and start it with `new_figure`.

Nothing here touches pyplot, and matplotlib's settings are put back afterwards. Text is never read as mathtext,
since users' names may hold `$`: write symbols in Unicode (B₀, m²/s, α).
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, Literal, ParamSpec, TypeVar

import matplotlib
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from matplotlib.text import Text
from matplotlib.ticker import LogFormatter, LogFormatterMathtext

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# Okabe and Ito's colours, which colour-blind readers can tell apart, and three more of Paul Tol's.
BLUE, RED, GREEN, ORANGE, PURPLE, SKY = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"
COLOURS = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, "#332288", "#999933", "#882255")
INK, GREY, FAINT = "#1c2733", "#7b8794", "#e4e8ec"
WIDTH = 7.2  # inches: two columns of a journal page
DPI = 300

_SETTINGS: dict[Any, Any] = {
    "font.family": "DejaVu Sans",  # comes with matplotlib, so figures are the same everywhere
    "font.size": 8,
    "text.color": INK,
    "text.parse_math": False,
    "text.usetex": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # left to itself, matplotlib measures every tick label to place a title
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.formatter.use_mathtext": False,
    "grid.color": FAINT,
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "legend.frameon": False,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    **{f"{axis}tick.{key}": value for axis in "xy" for key, value in (("color", GREY), ("labelcolor", INK))},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
}


@contextmanager
def style() -> Iterator[None]:
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")  # a name in a script that the font lacks
        yield


def styled(draw: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Run a function that draws in the project's style."""

    @wraps(draw)
    def in_style(*arguments: Arguments.args, **options: Arguments.kwargs) -> Result:
        with style():
            return draw(*arguments, **options)

    return in_style


class _PlainLogFormatter(LogFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:g}" if super().__call__(x, pos) else ""


class PaperFigure(Figure):
    """A figure that keeps its style whenever it is drawn: matplotlib makes ticks only then."""

    def draw(self, renderer: RendererBase) -> None:
        with style():
            for axis in (axis for axes in self.axes for axis in (axes.xaxis, axes.yaxis)):
                if isinstance(axis.get_major_formatter(), LogFormatterMathtext):
                    axis.set_major_formatter(_PlainLogFormatter())
                if isinstance(axis.get_minor_formatter(), LogFormatterMathtext):
                    axis.set_minor_formatter(_PlainLogFormatter())
            for text in self.findobj(Text):
                text.set_parse_math(False)
                if hasattr(text, "set_fontfeatures"):  # ligatures came with matplotlib 3.11
                    text.set_fontfeatures(["-liga"])  # one makes a PDF embed the font again, which is slow
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with style():
            super().savefig(*arguments, **{"dpi": DPI, **options})


def blank_figure(width: float = WIDTH, height: float = 3.2, layout: Literal["constrained"] | None = None) -> Figure:
    """A figure without axes, sized in inches."""
    with style():
        figure = PaperFigure(figsize=(width, height), facecolor="white", layout=layout)
    FigureCanvasAgg(figure)
    return figure


@styled
def new_figure(
    rows: int = 1, columns: int = 1, *, width: float = WIDTH, height: float = 3.2, **subplots: Any
) -> tuple[Figure, Any]:
    """A figure that lays itself out, and its axes as `Figure.subplots` gives them."""
    figure = blank_figure(width, height, "constrained")
    return figure, figure.subplots(rows, columns, **subplots)
