"""Results in words and in short tables, for the terminal and the page alike."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from drifter.collapse.analysis import CollapseAnalysis
from drifter.collapse.assessment import StockStatus, Verdict
from drifter.collapse.definitions import BENCHMARK, Definition
from drifter.collapse.rules import COLLAPSE, NOT_EVALUABLE, STATES
from drifter.stock.summary import year_ranges


def findings(stock: StockStatus, verdict: Verdict) -> dict[str, object]:
    """One definition on one stock. `collapsed_years` is None, never empty, where no year is evaluable."""
    judged = np.flatnonzero(verdict.state != NOT_EVALUABLE)
    states = {name: stock.years[verdict.state == code].tolist() for code, name in enumerate(STATES)}
    return {
        "collapsed_years": states["collapse"] if len(judged) else None,
        "reason": verdict.reason,
        "last_year": int(stock.years[judged[-1]]) if len(judged) else None,
        "last_state": STATES[verdict.state[judged[-1]] if len(judged) else NOT_EVALUABLE],
        "provisional_years": stock.years[verdict.provisional].tolist(),
        "states": {name: years for name, years in states.items() if years},
    }


def overview(stocks: list[StockStatus], scores: pd.DataFrame, summary: pd.DataFrame) -> pd.DataFrame:
    """A row for each stock or each definition; with several of both, each definition over all the stocks."""
    definitions = [verdict.definition for verdict in stocks[0].verdicts]
    if len(stocks) > 1 and len(definitions) > 1:
        table = pd.DataFrame(_names(definitions)).assign(
            **{
                "stocks evaluable": summary["stocks_evaluated"],
                "ever collapsed": summary["stocks_collapsed"],
                "share of years": summary["years_collapsed"].astype(float) / summary["years_evaluated"],
                "stocks scored": summary["stocks_scored"],
                "median F1": summary["median_f1"],
                "median F0.5": summary["median_f05"],
            }
        )
    else:
        rows = pd.DataFrame([_row(stock, verdict) for stock in stocks for verdict in stock.verdicts])
        names = _names(definitions) if len(definitions) > 1 else {"stock": [stock.summary.name for stock in stocks]}
        scored = scores["f1"].notna().any() and definitions != [BENCHMARK]
        marks = {"F1": scores["f1"], "F0.5": scores["f05"]} if scored else {}
        table = pd.DataFrame({**names, **marks, **rows})
    if len(definitions) > 40 and summary["median_f1"].notna().any():  # too many to read: the best come first
        table = table.iloc[np.argsort(-summary["median_f1"].to_numpy(), kind="stable")]
    return table.round(3)


def _names(definitions: list[Definition]) -> dict[str, list[str]]:
    numbers = [one.id if one.id != one.name else "" for one in definitions]
    return ({"no.": numbers} if any(numbers) else {}) | {"definition": [one.name for one in definitions]}


def _row(stock: StockStatus, verdict: Verdict) -> dict[str, str]:
    judged = np.flatnonzero(verdict.state != NOT_EVALUABLE)
    if not len(judged):
        return {"latest state": "not evaluable", "collapsed years": f"unknown: {verdict.reason or 'too many gaps'}"}
    last = judged[-1]
    provisional = " (provisional)" if verdict.provisional[last] else ""
    return {
        "latest state": f"{stock.years[last]} {STATES[verdict.state[last]]}{provisional}",
        "collapsed years": year_ranges(stock.years[verdict.state == COLLAPSE].tolist()) or "none",
    }


def headline(stocks: list[StockStatus]) -> str:
    """The result in a sentence."""
    states = [verdict.state for stock in stocks for verdict in stock.verdicts]
    judged = [state[state != NOT_EVALUABLE] for state in states if (state != NOT_EVALUABLE).any()]
    ever, now = sum((state == COLLAPSE).any() for state in judged), sum(state[-1] == COLLAPSE for state in judged)
    name, definitions = stocks[0].summary.name, len(stocks[0].verdicts)
    left = f" Not evaluable: {len(states) - len(judged)}." if len(judged) < len(states) else ""
    if len(states) == 1:
        row = _row(stocks[0], stocks[0].verdicts[0])
        years = f"was collapsed in {row['collapsed years']}" if ever else "was not collapsed in any evaluable year"
        return f"{name} {years}. Latest state: {row['latest state']}."
    if len(stocks) == 1:
        return f"{name} was collapsed by {ever} of {len(judged)} evaluable definitions, and still is by {now}.{left}"
    if definitions == 1:
        return f"Collapsed at some time: {ever} of {len(judged)} evaluable stocks. In their last year: {now}.{left}"
    return f"{definitions} definitions on {len(stocks)} stocks. Each is scored against SSB below Blim, if known."


def printed(result: CollapseAnalysis) -> Iterator[str | tuple[str, pd.DataFrame]]:
    first, *others = (verdict.definition for verdict in result.stocks[0].verdicts)
    said = headline(result.stocks)
    yield said if others else f"Definition {first.id}: {first.description}.\n{said}"
    yield "", overview(result.stocks, result.scores, result.totals)


def as_json(result: CollapseAnalysis) -> dict[str, object]:
    """With one definition its findings stand directly under each stock; with several, under `definitions` there."""
    stocks, scores, totals = result.stocks, result.scores, result.totals
    marks = iter(scores[["tp", "fp", "fn", "f1", "f05"]].to_dict("records"))
    by_stock = {}
    for stock in stocks:
        found = {verdict.definition.id: findings(stock, verdict) | next(marks) for verdict in stock.verdicts}
        own = next(iter(found.values())) if len(found) == 1 else {"definitions": found}
        by_stock[stock.summary.name] = {**own, "generation_time": stock.generation_time}
    definitions = {
        verdict.definition.id: {"name": verdict.definition.name, "description": verdict.definition.description, **row}
        for verdict, row in zip(stocks[0].verdicts, totals.drop(columns="definition").to_dict("records"), strict=True)
    }
    return {"stocks": by_stock, "definitions": definitions}
