"""Results in words and in short tables, for the terminal and the page alike."""

from dataclasses import dataclass

import pandas as pd

from drifter.stock.regimes.fit import Regimes


@dataclass(frozen=True)
class Findings:
    """Either part may be missing, as the table allows."""

    stock: str
    regimes: Regimes | None
    unit: str | None
    sticks: tuple[pd.DataFrame, pd.DataFrame] | None  # year classes, and each period's hockey stick
    ssb_unit: str | None
    recruit_unit: str | None

    def tables(self) -> dict[str, pd.DataFrame]:
        """By title."""
        tables = {}
        if regimes := self.regimes:
            curve = f"Pella-Tomlinson, n = {regimes.curve.shape:g}, Fmsy = {regimes.curve.fmsy:g}"
            tables[f"Production by regime ({curve}){_within(self.unit)}"] = _periods(regimes)
            if regimes.search is not None:
                tables["The best breaks for each number of them"] = _search(regimes.search, regimes.breaks)
        if self.sticks:
            tables[f"Hockey stick by period{_within(self.ssb_unit, 'Blim ')}"] = _sticks(self.sticks[1])
        return tables

    def headline(self) -> str:
        if self.regimes is None:
            return f"{self.stock} has no total biomass, so only the hockey stick is fitted."
        periods = self.regimes.periods
        if len(periods) == 1:
            return f"{self.stock}: one production regime, {periods['years'][0]}."
        ratio = periods["msy"].iloc[-1] / periods["msy"].iloc[0]
        change = f" MSY in the last is {100 * ratio:.0f} % of that in the first." if pd.notna(ratio) else ""
        return f"{self.stock}: {len(periods)} production regimes, {', '.join(periods['years'])}.{change}"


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
