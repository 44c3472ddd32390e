"""Paper II of Butler's thesis: Δz = 10⁻³·L·dt·(0.33 α ± 0.1), at a step of 20 minutes."""

import pytest

from drifter.biology.migration import deepest_allowed, heading, kept_in_band, swimming_distance


def test_a_larva_of_10_mm_swims_1_2_m_in_a_step_and_up_to_3_96_m_at_random():
    assert swimming_distance(10.0, 0.1, 0.0, 1200.0) == pytest.approx(1.2)
    assert swimming_distance(10.0, 0.0, 0.33, 1200.0) == pytest.approx(3.96)
    assert swimming_distance(10.0, 0.1, 0.33, 300.0) == pytest.approx(1.2 / 4 + 3.96 / 2)


def test_the_deepest_depth_grows_linearly_with_length():
    found = [deepest_allowed(length, (5.0, 30.0), (20.0, 50.0)) for length in (4.0, 10.0, 40.0)]
    assert found == pytest.approx([20, 26, 50])


def test_a_larva_swims_away_from_light_and_towards_its_band():
    cases = [(True, 10.0), (False, 10.0), (False, 2.0), (True, 30.0)]
    assert [heading(bright, depth, 5.0, 20.0) for bright, depth in cases] == [1, -1, 1, -1]
    assert [kept_in_band(*move, 5.0, 20.0) for move in ((18.0, 25.0), (30.0, 28.0), (6.0, 1.0))] == [20, 28, 5]
