"""SPiCT: the stochastic surplus production model in continuous time (Pedersen & Berg 2017; Mildenberger et al. 2020).

    data = reading.read_observations(path, stock=…, columns=…, assessment=…, sheet=…)   # .name, .unit, .frame()
    fit = fitting.fit_spict(data, covariate=series_by_year)      # also takes the path; see its docstring for options
    fit.converged, fit.reason, fit.next_step, fit.notes, fit.warnings, fit.estimates
    fit.covariate_effect     # estimate, lower, upper, se (log m per sd); aic, aic_without; years, mean, sd
    fit.history              # by year: biomass, catch, f, bmsy, fmsy, msy; fit.states["B"] has intervals
    paths = fit.project(10, f=0.3, covariate=runs_by_years, runs=2000)   # or catch=, f_multiplier=, b_trigger=
    paths["biomass"], paths["catch"], paths["f"], paths["B_over_Bmsy"]   # (run, year): 11 years from history's last
    given = projecting.for_collapse(fit.history, paths, find_definition(name).reference)
    collapse_probability(**given, definition=name, generation_time=…)

`drifter.report.stock.spict_figures` draws a fit for any page.

From the bottom up: `banded`, `terms` and `adjoint` are the compiled algebra; `laplace` integrates the states out;
`grid` and `model` map data and parameters onto them; `optimise` and `search` find the optimum; `uncertainty` and
`estimates` give intervals; `assessment` is what users hold.
"""
