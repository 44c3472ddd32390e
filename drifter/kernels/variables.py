"""Particle variables that several kernels share."""

from drifter.biology.growth import HATCH_LENGTH, HATCH_WEIGHT
from drifter.engine.api import Variable

DRY_WEIGHT = Variable(HATCH_WEIGHT, "mg", "dry weight; an egg has its weight at hatching")
LENGTH = Variable(HATCH_LENGTH, "mm", "standard length; an egg has its length at hatching")
SURVIVAL = Variable(1.0, "1", "probability of having survived", combine="product")
