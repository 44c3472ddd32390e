"""Defaults against Butler's thesis, and against the manual where it says that they are assumed."""

import pytest

from drifter.kernels import built_in

PAPER_II = {
    "dvm": {"attenuation": 0.18, "threshold": 1, "body_lengths": 0.1, "random_body_lengths": 0.33},
    "growth": {"hatch_weight": 0.059},
    "foraging": {"hatch_weight": 0.059, "max_length": 15},  # the length is Paper III's
    "egg_buoyancy": {"bin": 2.5},
}
ASSUMED = {  # docs/science/drift.md and behaviour.md
    "dvm": {
        "noon_light": 1500,
        "shallowest": 5,
        "deepest_by_day": (20, 50),
        "deepest_by_night": (10, 30),
        "lengths": (5, 30),
    },
    "horizontal_walk": {"diffusivity": 10, "smagorinsky": 0.1},
    "wind_drag": {"wind_share": 0.01, "depth": 2.5},
    "stokes_drift": {"wind_share": 0.015, "depth_scale": 2},
    "swimming": {"vertical_speed": 0.005},
}


@pytest.mark.parametrize(("kernel", "expected"), [*PAPER_II.items(), *ASSUMED.items()])
def test_a_kernels_defaults_are_those_of_its_source(kernel, expected):
    fields = built_in(kernel).model_fields
    assert {key: fields[key].default for key in expected} == expected
