"""An environment's profiles from a user's table."""

from functools import partial

import numpy as np

from drifter.column.ctd import measured_values, read_casts
from drifter.column.foraging.settings import EnvironmentSettings
from drifter.errors import InputError
from drifter.kernels.depth_profiles import Points
from drifter.kernels.foraging_settings import MOST_CHLOROPHYLL, MOST_PREY, concentration_scale
from drifter.tables import TableColumn


def _concentration(lowest: float, highest: float, column: TableColumn) -> np.ndarray:
    """In mg/m³."""
    if (scale := concentration_scale(column.unit)) is None:
        raise InputError(
            f'{column.origin.source}: "{column.heading}" is not a weight per volume',
            "Give it in mg/m³, and prey as dry weight.",
        )
    values = scale * measured_values(column)
    column.refuse((values < lowest) | (values > highest), f"is not between 0 and {highest:g} mg/m³", "Correct it.")
    return values.clip(0)


_QUANTITIES = {
    "chlorophyll": (
        ("chlorophyll", "chlorophyll a", "chl", "chla", "cphl", "flECO-AFL"),
        partial(_concentration, -0.5, MOST_CHLOROPHYLL),  # a fluorometer reads just below zero in clear water
    ),
    "prey": (
        ("prey", "prey biomass", "zooplankton", "zooplankton biomass", "biomass"),
        partial(_concentration, 0, MOST_PREY),
    ),
}


def with_profile(environment: EnvironmentSettings, deepest_cell: float) -> tuple[EnvironmentSettings, list[str]]:
    """The environment with its table's columns as profiles, and what was assumed. A key outranks a column."""
    path, profiles = environment.profile, {}
    notes: list[str] = []
    if path is None:
        return environment, notes
    cast, *others = read_casts(path, environment.select, environment.lat, notes, _QUANTITIES)
    if others:
        names = ", ".join(one.name for one in (cast, *others[:4]))
        raise InputError(
            f"{path} holds {len(others) + 1} casts ({names}), and an environment takes one",
            'Choose it by its columns, as in select = { station = "SB1" }.',
        )
    for name in ("temperature", *_QUANTITIES):
        if name in environment.model_fields_set:
            if name in cast.samples:
                notes.append(f"{name} is set in the scenario, so that of {path.name} is not used.")
        elif name not in cast.samples:
            notes.append(f"{path.name} has no {name}, so the profile of HP-LD stands in.")
        else:
            depths, values = cast.samples[name]
            profiles[name] = Points(depths=depths.tolist(), values=values.tolist())
            if depths[-1] < deepest_cell:
                notes.append(f"{name} ends at {depths[-1]:g} m, and is taken as the same down to {deepest_cell:g} m.")
    return environment.model_copy(update=profiles), [f'In "{environment.name}": {note}' for note in notes]
