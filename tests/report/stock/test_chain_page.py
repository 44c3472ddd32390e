import pandas as pd
from markupsafe import escape

from drifter.chain.api import run_chain
from drifter.report.page import Page
from drifter.report.stock.chain_page import add_chain
from tests.chain.stocks import drift_index, write_files


def test_the_section_is_made_from_the_runs_files_alone_and_users_text_stays_text(tmp_path):
    files = write_files(tmp_path)
    files.edit("table", lambda table: table.drop(columns="Blim"))
    index = pd.concat([drift_index(), drift_index(r"<b>$\oops$", 0.8)])
    summary = run_chain(files.settings(f=0.3, runs=50, horizon=4), index, tmp_path, 0)
    for path in vars(files).values():
        path.unlink()
    add_chain(page := Page("Run", draft=True), tmp_path)
    html = page.html()
    assert 'class="banner">The stock is simulated' in html
    assert all(escape(sentence) in html for sentence in summary["headline"])
    assert "&lt;b&gt;$\\oops$" in html and "<b>$" not in html
    assert {"figures/stock-effects.png", "figures/stock-outcomes.png", "figures/stock-risks.png"} <= set(page.files)


def test_a_run_without_a_stock_gets_no_section(tmp_path):
    add_chain(page := Page("Run"), tmp_path)
    assert page.html() == Page("Run").html()
