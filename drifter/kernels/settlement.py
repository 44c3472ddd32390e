"""Competent larvae stop where they find habitat."""

import math
from typing import Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from drifter.engine.api import Kernel, Particles, Setup, Variable, Water
from drifter.kernels.competence import Age, DepthRange, between, need_size, ready
from drifter.kernels.habitat import read_habitat
from drifter.numerics.arrays import Int64s
from drifter.regions import Regions
from drifter.settings import Duration
from drifter.settings.snapshots import RegionsInput


class Settlement(Kernel):
    """A competent larva ends as `settled` at the first step that it begins in a habitat."""

    habitat: RegionsInput = Field(description="The habitat's polygons: GeoJSON, shapefile, GeoPackage or KML.")
    name_column: str | None = Field(None, description="The property that names a polygon, if it is not recognised.")
    feature: str | list[str] | None = Field(None, description="The names of the polygons to use. Default: all.")
    min_age: Age = Field(None, description="Larvae are competent from this time after release.")
    max_age: Duration | None = Field(None, description="They stop being competent after this time since release.")
    min_length: float = Field(0, ge=0, description="They are competent from this length in mm.")
    sea_floor: DepthRange | None = Field(
        None, description="They settle only over a sea floor this deep: [from, to] in m."
    )
    depth: DepthRange | None = Field(None, description="They settle only while themselves this deep: [from, to] in m.")

    stage = "larva"
    variables = {
        "habitat": Variable(math.nan, "1", "index from 0 of the region of the habitat file settled in", "trajectory")
    }
    _regions: Regions = PrivateAttr()
    _indices: Int64s = PrivateAttr()

    @model_validator(mode="after")
    def _has_a_window(self) -> Self:
        if self.min_age and self.max_age and self.max_age < self.min_age:
            raise ValueError("max_age is less than min_age, so no larva could settle")
        return self

    def prepare(self, setup: Setup) -> None:
        self._regions, indices = read_habitat(setup, self.habitat, self.name_column, self.feature)
        self._indices = np.array(indices)
        setup.review(lambda totals: None if totals.fates["settled"] else "No particle settled.")
        if self.min_length:
            need_size(setup, "min_length")
        if self.sea_floor:
            setup.need("sea_floor")
        if not (self.min_age or self.min_length):
            setup.assume("Settlement has neither min_age nor min_length, so every larva is competent at once.")

    def step(self, particles: Particles, water: Water, dt: float) -> None:
        willing = ready(particles, self.min_age, self.min_length)
        if self.max_age:
            willing &= particles.age <= self.max_age
        if self.sea_floor:
            willing &= between(water.sea_floor, self.sea_floor)
        if self.depth:
            willing &= between(particles.depth, self.depth)
        if willing.any():
            region = np.full(len(particles), -1)
            region[willing] = self._regions.locate(particles.lon[willing], particles.lat[willing])
            if (found := region >= 0).any():
                particles.habitat[found] = self._indices[region[found]]
                particles.settle(found)
