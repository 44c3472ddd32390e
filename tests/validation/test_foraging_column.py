"""Whole runs against an independent calculation. It has five digits, and its notes allow 2 % and 5 %."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from drifter.column.foraging.cohort import run_cohort
from drifter.column.foraging.comparison import compare
from drifter.column.foraging.dynamic_programme import solve
from drifter.column.foraging.environment import build_environment
from drifter.column.foraging.lookahead import OPTIMUM
from drifter.column.foraging.search import F_MINUS_M, for_life, grid_of
from drifter.column.foraging.settings import RuleGrid, thesis_environments
from drifter.kernels.foraging_settings import ForagingConstants
from tests.validation.reference_values import reference

CASES = {
    **{name: {} for name in ("HP-LD", "LP-LD", "HP-ED", "LP-ED")},
    "HP-LD d_f=1e-4": {"fish_density": 1e-4},
    "HP-LD c_p=1 f_a=0.8": {"capture_probability": 1, "ambush_share": 0.8},
}


@pytest.fixture(params=CASES)
def case(request):
    row = reference("foraging_rules").set_index("environment").loc[request.param]
    environment = next(one for one in thesis_environments() if request.param.startswith(one.name))
    return build_environment(environment, ForagingConstants(**CASES[request.param])), row


def test_each_rule_and_the_optimum_survive_as_in_the_reference(case):
    environment, row = case
    plain = for_life(F_MINUS_M)
    f_minus_m, to_come = run_cohort(environment, plain), solve(environment)[0]
    computed = {
        "baseline_survival": run_cohort(environment.only_cell(int(row.baseline_depth_m / 2)), plain).fitness()[0],
        "f_minus_m_survival": f_minus_m.fitness()[0],
        "f_minus_m_mean_hours": f_minus_m.hours.mean(),
        "fp_survival": run_cohort(environment, for_life(row.filter(like="beta").to_numpy())).fitness()[0],
        "optimum_survival": run_cohort(environment, plain, score=OPTIMUM, to_come=to_come).fitness()[0],
    }
    assert computed == pytest.approx(row[list(computed)].to_dict(), rel=1e-3)
    assert computed["f_minus_m_survival"] < computed["fp_survival"] < computed["optimum_survival"]


@pytest.mark.slow
def test_the_whole_search_finds_the_references_strategies(case):
    environment, row = case
    with ThreadPoolExecutor(2) as pool:
        found = compare(environment, grid_of(RuleGrid()), pool)
    assert found.baseline_depth == row.baseline_depth_m
    assert found.schedules["FP"][0].tolist() == row.filter(like="beta").tolist()
    assert found.fitness("LdP") == pytest.approx(row.ldp_survival, rel=0.02)
    assert found.fitness("F-m") < found.fitness("FP") < found.fitness("LdP") < found.fitness("optimum")
