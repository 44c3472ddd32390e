"""Results in words and in short tables, for the terminal and the page alike."""

import pandas as pd

from drifter.stock.regimes.analysis import RegimeAnalysis
from drifter.stock.regimes.fit import Regimes


def tables(result: RegimeAnalysis) -> dict[str, pd.DataFrame]:
    """By title."""
    tables = {}
    if regimes := result.regimes:
        curve = f"Pella-Tomlinson, n = {regimes.curve.shape:g}, Fmsy = {regimes.curve.fmsy:g}"
        tables[f"Production by regime ({curve}){_within(result.unit)}"] = _periods(regimes)
        if regimes.search is not None:
            tables["The best breaks for each number of them"] = _search(regimes.search, regimes.breaks)
    if result.hockey_sticks:
        tables[f"Hockey stick by period{_within(result.ssb_unit, 'Blim ')}"] = _sticks(result.hockey_sticks[1])
    return tables


def headline(result: RegimeAnalysis) -> str:
    if result.regimes is None:
        return f"{result.stock} has no total biomass, so only the hockey stick is fitted."
    periods = result.regimes.periods
    if len(periods) == 1:
        return f"{result.stock}: one production regime, {periods['years'][0]}."
    ratio = periods["msy"].iloc[-1] / periods["msy"].iloc[0]
    change = f" MSY in the last is {100 * ratio:.0f} % of that in the first." if pd.notna(ratio) else ""
    return f"{result.stock}: {len(periods)} production regimes, {', '.join(periods['years'])}.{change}"


def printed(result: RegimeAnalysis) -> list[str | tuple[str, pd.DataFrame]]:
    return [headline(result), *tables(result).items()]


def as_json(result: RegimeAnalysis) -> dict[str, object]:
    regimes = result.regimes
    return {
        "stock": result.stock,
        "unit": result.unit,
        "fmsy": regimes and regimes.curve.fmsy,
        "shape": regimes and regimes.curve.shape,
        "breaks": regimes and regimes.breaks,
        "regimes": regimes and regimes.periods,
        "as_one_regime": regimes and regimes.whole.to_dict(),
        "search": regimes and regimes.search,
        "production": regimes and regimes.years.reset_index(),
        "hockey_stick": result.hockey_sticks and result.hockey_sticks[1],
    }


def _within(unit: str | None, subject: str = "") -> str:
    return f", {subject}in {unit}" if unit else ""


def _periods(regimes: Regimes) -> pd.DataFrame:
    rows = regimes.periods.to_dict("records")
    if regimes.breaks:
        rows.append({**regimes.whole, "years": "as one regime"})
    names = {
        "years": "years",
        "k": "K",
        "bmsy": "Bmsy",
        "msy": "MSY",
        "pseudo_blim": "pseudo-Blim",
        "ssb_share": "SSB/B",
        "ssq": "SSQ",
        "residual_slope": "residual trend",
        "residual_slope_p": "p",
    }
    return pd.DataFrame(rows)[list(names)].dropna(axis=1, how="all").rename(columns=names)


def _search(search: pd.DataFrame, taken: list[int]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "new regimes from": [", ".join(map(str, breaks)) or "none" for breaks in search["breaks"]],
            "SSQ": search["ssq"],
            "BIC": search["bic"],
            "taken": [breaks == taken for breaks in search["breaks"]],
            "within 5 % of that SSQ": [
                ", ".join(f"{first}-{last}" if first < last else str(first) for first, last in room)
                for room in search["nearly_as_good"]
            ],
        }
    )


def _sticks(periods: pd.DataFrame) -> pd.DataFrame:
    names = {
        "year_classes": "year classes",
        "slope": "slope",
        "plateau": "plateau",
        "blim": "Blim",
        "determined": "determined",
        "ssq": "SSQ",
        "ssq_flat": "if constant",
        "ssq_proportional": "if proportional",
    }
    return periods[list(names)].rename(columns=names)
