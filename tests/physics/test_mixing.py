import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from drifter.physics.mixing import face_rates


@given(st.floats(-3e-3, 3e-3), st.floats(1e-4, 1), st.booleans())
def test_jumps_carry_eggs_up_at_their_rise(rise, diffusivity, fitted):
    up, down = face_rates(rise, diffusivity, 2.5, fitted)
    assert min(up, down) > 0
    assert (up - down) * 2.5 == pytest.approx(rise, abs=1e-14)


@given(st.floats(-3e-3, 3e-3), st.floats(1e-4, 1))
def test_fitted_jumps_balance_in_the_exact_exponential(rise, diffusivity):
    up, down = face_rates(rise, diffusivity, 2.5, True)
    assert down / up == pytest.approx(math.exp(-rise * 2.5 / diffusivity), rel=1e-9)


@pytest.mark.parametrize("fitted", [True, False])
def test_without_mixing_an_egg_only_rises(fitted):
    assert face_rates(1e-3, 0.0, 2.5, fitted) == pytest.approx((4e-4, 0.0))
    assert face_rates(0.0, 0.0, 2.5, fitted) == (0.0, 0.0)


@pytest.mark.parametrize("diffusivity", [0, 1e-12, 1e-5, 1e-2, 10])
def test_the_rates_in_float32_are_those_in_float64(diffusivity):
    for rise in (-5e-3, 0, 1e-9, 1e-3):
        single = face_rates(*np.float32([rise, diffusivity, 2.5]), True)
        double = face_rates(float(rise), float(diffusivity), 2.5, True)
        assert single == pytest.approx(double, rel=1e-6, abs=1e-9 * max(double))
