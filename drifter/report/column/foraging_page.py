"""The files of the foraging column: its tables, the best rules, and a page."""

import re
from pathlib import Path

import pandas as pd

from drifter.column.foraging.model import ForagingResult
from drifter.column.foraging.tables import RULES, overview
from drifter.report.column.foraging_figures import QUANTITY_LABELS, where
from drifter.report.page import Page
from drifter.report.text import counted, percent
from drifter.store.names import REFERENCE
from drifter.tables import write_csv

_MEANINGS = (
    "BL: the larva stays at the one best depth, and sets its activity by F − m.",
    "F-m: it takes the depth and activity with the most food F less mortality m.",
    "FP: it goes by θF − m, where boldness θ rises with hunger and with changing light, by one rule for life.",
    "pLdP: the rule changes once as it grows. LdP: the rule may change at each millimetre.",
    "optimum: the dynamic programme, which knows the future.",
)


def write_foraging(result: ForagingResult, folder: Path) -> None:
    for name, table in result.tables.items():
        write_csv(table, folder / f"{name.replace('_', '-')}.csv")
    for number, (name, text) in enumerate(result.best_rules.items(), 1):
        (folder / _rule_file(number, name)).write_text(text, encoding="utf-8")
    foraging_page(result).write(folder)


def _rule_file(number: int, environment: str) -> str:
    safe = re.sub(r"[^a-z0-9]+", "-", environment.lower()).strip("-")
    return "best-rule.toml" if number == 1 else f"best-rule-{number}-{safe}".rstrip("-") + ".toml"


def foraging_page(result: ForagingResult) -> Page:
    tables, names = result.tables, [environment.name for environment in result.scenario.environment]
    strategies, drawn = where(tables["strategies"], variant=REFERENCE), result.plot()
    page = Page(result.scenario.name, "Risk-sensitive foraging in a water column, from 5 to 15 mm")
    page.banner(
        "The model is that of Butler's thesis, Paper III, whose table of constants is lost. Most constants here are "
        "assumed, so the published percentages are not reproduced. Compare strategies; do not quote survival itself."
    )
    page.summary(*(_verdict(name, where(strategies, environment=name)) for name in names))
    page.warn(*result.warnings)

    def figure(name: str, caption: str) -> None:
        if name in drawn:
            page.figure(drawn[name], name, caption)

    page.section("Survival")
    page.bullets(_MEANINGS)
    caption = "Survival to 15 mm, as a percentage of the optimum's (the paper's Table 3)."
    page.table(overview(strategies), caption, digits=3)
    figure("survival", "Survival to 15 mm under each rule (the paper's figure 6E).")
    caption = "Survival through each millimetre (figure 6). Where pLdP cannot be seen, it is the same as LdP."
    figure("survival-per-mm", caption)

    page.section("Behaviour")
    for name in names[:4]:
        caption = f"{name}: mean and standard deviation of 24 larvae, by day (04–20 h) and night (figure 5)."
        figure(f"behaviour-{name}", caption)
        caption = f"{name}: root-mean-square difference from the optimum (the paper's Table 2)."
        page.table(_in_plotted_units(where(tables["differences"], environment=name)), caption, digits=3)
    if names[4:]:
        page.paragraph("The other environments are in behaviour.csv and differences.csv.")

    page.section("Cues")
    figure("cues", "The best length-dependent strategy that uses only some of the cues (figure 7).")
    figure("boldness", f"{names[0]}: what each cue adds to boldness under LdP (figure B2).")

    page.section("Other environments, scores and traits")
    caption = "Each environment's best strategy (rows) run in every environment (panels)."
    figure("moved", f"{caption} The generic strategy has the best sum of ranks over all of them (figure A2).")
    figure("scores", "Food F or growth Γ, less mortality m or divided by it (figure A1).")
    figure("simplified", f"{names[0]}, and the same with one gradient removed (figure B1).")
    if result.scenario.analyses.simplified or result.scenario.analyses.without_activity:
        caption = "Each variant against its own optimum (figures A3 and B1)."
        caption += " With no activity, larvae feed only on the move."
        page.table(overview(tables["strategies"]), caption, digits=3)

    page.section("Rules for the tracker")
    page.paragraph("Paste one of these into a drift scenario as it is.")
    for number, (name, text) in enumerate(result.best_rules.items(), 1):
        page.listing(text, f"{name} ({_rule_file(number, name)})")

    page.section("What was assumed")
    figure("water", "The water of each environment.")
    page.paragraph(f"The search tried {counted(len(tables['search']) // len(names), 'rule')} in each environment.")
    constants = result.scenario.constants
    rows = [(key, getattr(constants, key), field.description) for key, field in type(constants).model_fields.items()]
    page.table(pd.DataFrame(rows, columns=["constant", "value", "meaning"]), "The constants of this run.")
    return page


def _verdict(environment: str, strategies: pd.DataFrame) -> str:
    survival, days = (strategies.set_index("strategy")[name] for name in ("survival", "days"))
    if survival["LdP"] == 0:
        return f"{environment}: no rule brings a larva to 15 mm."
    return (
        f"{environment}: under the best rule {percent(survival['LdP'])} of the larvae reach 15 mm, in "
        f"{days['LdP']:.0f} days, against {percent(survival['F-m'])} under F − m and "
        f"{percent(survival['optimum'])} at the optimum."
    )


def _in_plotted_units(differences: pd.DataFrame) -> pd.DataFrame:
    labels, scales = zip(*(QUANTITY_LABELS[quantity] for quantity in differences["quantity"]), strict=True)
    scaled = differences[RULES].mul(list(scales), axis=0)
    return differences.assign(quantity=[label.replace("\n", " ") for label in labels], **scaled)
