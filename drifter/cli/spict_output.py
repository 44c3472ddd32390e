"""What `drifter stock spict` prints."""

from drifter.cli.printing import print_json, print_table
from drifter.report.stock.spict_result import SpictResult


def as_text(result: SpictResult) -> None:
    fit = result.fit
    print(*result.headline(), sep="\n")
    if result.comparison is not None:
        print_table(result.comparison, "\nVariants, best first", index=True)
    if not fit.converged:
        return
    title = f"\n{result.data.name}, model {fit.variant}: objective {fit.objective:.4f}, AIC {fit.aic:.2f}"
    print_table(fit.estimates[["estimate", "lower", "upper"]], title, index=True)
    if fit.regime_starts:
        print_table(fit.reference_points.drop(columns="se"), "\nReference points by regime")
    print_table(result.advice(), f"\nThe catch in {fit.catches['time'].iloc[-1]:.0f}, and the state at its end")
    if result.outlook:
        print_table(result.risk(), f"\nProjected medians. Collapse is {result.outlook.rule.description}.")
    print_table(result.checklist, "\nChecklist", index=True)


def as_json(result: SpictResult) -> None:
    fit, peels = result.fit, result.retrospective
    scalars = ("converged", "reason", "next_step", "objective", "aic", "seconds", "variant", "regime_starts")
    report = {"stock": result.data.name, "unit": result.data.unit} | {name: getattr(fit, name) for name in scalars}
    report |= {"accepted": result.accepted, "estimates": fit.estimates.to_dict("index")}
    if fit.covariate_effect is not None:
        report["covariate"] = {"name": fit.covariate_effect.name, **fit.covariate_effect}
    if peels is not None:
        report["mohns_rho"] = peels["mohns_rho"].to_series().to_dict()
    if result.projection is not None and result.outlook:
        report["definition"] = {"id": result.outlook.rule.id, "description": result.outlook.rule.description}
    tables = {name: table for name, table in result.tables().items() if name not in ("estimates", "states")}
    print_json(report | tables | {"notes": result.notes, "warnings": result.warnings})
