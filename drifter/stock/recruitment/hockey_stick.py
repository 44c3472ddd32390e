"""The hockey stick in the terms used to set Blim."""

from dataclasses import dataclass

import numpy as np

from drifter.stock.recruitment.fit import RecruitmentFit


@dataclass(frozen=True)
class HockeyStick:
    """R = slope × min(S, breakpoint), with the sums of squares of its two limits."""

    slope: float
    plateau: float
    breakpoint: float
    ssq: float
    ssq_flat: float
    """With constant recruitment."""
    ssq_proportional: float
    """With recruitment proportional to SSB."""
    determined: bool
    """The 95 % interval of the breakpoint ends on both sides within the observed SSB."""


def describe_hockey_stick(fit: RecruitmentFit) -> HockeyStick:
    """From `fit_recruitment(pairs, "hockey-stick")`. The plateau is with each covariate at its mean."""
    problem, breakpoint = fit.problem, float(fit.parameters["beta"])
    plateau = float(fit.predict(breakpoint))
    limits = np.column_stack([problem.log_recruits, problem.log_recruits - np.log(problem.ssb)])
    flat, proportional = np.square(limits - problem.design @ np.linalg.lstsq(problem.design, limits)[0]).sum(axis=0)
    determined = bool(fit.intervals().loc["beta"].notna().all())
    return HockeyStick(plateau / breakpoint, plateau, breakpoint, fit.rss, float(flat), float(proportional), determined)
