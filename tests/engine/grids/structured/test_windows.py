import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from drifter.engine.grids.structured.windows import rectangles


@given(arrays(bool, array_shapes(min_dims=2, max_dims=2, max_side=12)), st.integers(0, 20), st.integers(0, 60))
def test_each_wanted_tile_is_in_exactly_one_window_of_bounded_size(wanted, slack, most):
    covers = np.zeros(wanted.shape, int)
    for one in rectangles(wanted, slack, most):
        covers[one.south : one.north, one.west : one.east] += 1
        assert one.area <= max(most, 1)
    assert (covers[wanted] == 1).all()
    assert slack or not covers[~wanted].any()
