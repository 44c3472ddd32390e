"""How a result shows itself in a notebook: a line of text, a table, and its figures.

Drawing belongs to `report`, which lies above the packages whose results it draws. `Displayed.plot` is the one place
where a call goes up the layers. It finds its function by name when it is called, so no import goes up with it.
"""

from __future__ import annotations

import base64
import io
from html import escape
from pkgutil import resolve_name
from typing import TYPE_CHECKING, ClassVar

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Displayed:
    """The base of a result. A dataclass needs `repr=False`, or it writes its own."""

    _drawn_by: ClassVar[str]
    """A function under `drifter.report`, as "stock.chain:figures", from the result to its figures by name."""

    def _caption(self) -> str:
        """What the result is, in one line."""
        raise NotImplementedError

    def _table(self) -> pd.DataFrame:
        """Its main table."""
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._caption()}>"

    def _repr_html_(self) -> str:
        table = self._table().to_html(escape=True, max_rows=40, border=0, na_rep="–", float_format="{:.6g}".format)
        return f"<p><b>{type(self).__name__}</b>: {escape(self._caption())}</p>\n{table}"

    def plot(self) -> dict[str, Figure]:
        """Its matplotlib figures, by name. Nothing is written, and pyplot is not used."""
        return _Figures(resolve_name(f"drifter.report.{self._drawn_by}")(self))


class _Figures(dict[str, "Figure"]):
    """A notebook shows them all, where of a plain dict it would show the names."""

    def _repr_html_(self) -> str:
        images = []
        for name, figure in self.items():
            figure.savefig(png := io.BytesIO(), format="png", dpi=120)
            encoded = base64.b64encode(png.getvalue()).decode()
            images.append(f'<img alt="{escape(name)}" src="data:image/png;base64,{encoded}">')
        return "\n".join(images)
