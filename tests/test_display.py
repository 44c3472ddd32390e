"""What every result shares in a notebook."""

import pandas as pd

from drifter.display import Displayed
from drifter.report import style


class Named(Displayed):
    _drawn_by = "style:drawn_for_the_test"

    def _caption(self):
        return "<script>cod"

    def _table(self):
        return pd.DataFrame({"<script>": ["<script>"]}, pd.Index(["<script>"], name="<script>"))


def test_a_result_prints_one_line_and_its_text_stays_text_in_html():
    assert repr(Named()) == "<Named: <script>cod>"
    assert "<script>" not in Named()._repr_html_()
    assert Named()._repr_html_().count("&lt;script&gt;") == 5


def test_plot_gives_the_figures_that_the_report_draws_and_a_notebook_shows_them(monkeypatch):
    figure, _ = style.new_figure()
    monkeypatch.setattr(style, "drawn_for_the_test", lambda result: {'"one': figure}, raising=False)
    figures = Named().plot()
    assert figures == {'"one': figure}
    assert figures._repr_html_().startswith('<img alt="&quot;one" src="data:image/png;base64,iVBOR')
