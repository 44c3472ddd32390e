"""SPiCT: the stochastic surplus production model in continuous time (Pedersen & Berg 2017; Mildenberger et al. 2020).

From the bottom up: `banded`, `terms` and `adjoint` are the compiled algebra; `laplace` integrates the states out;
`grid` and `model` map data and parameters onto them; `optimiser` and `search` find the optimum; `uncertainty` and
`estimates` give intervals; `result` is what users hold.
"""
