"""The ocean at each particle, as a kernel sees it."""

from typing import Any

from numpy.typing import NDArray

from drifter.engine.sampling.profile import Profile
from drifter.engine.step_state import StepState
from drifter.numerics.arrays import Float32s


def read_only(view: NDArray[Any]) -> NDArray[Any]:
    view.setflags(write=False)
    return view


class Water:
    """The fields in a kernel's `needs`, at the start of the step: `water.temperature` or `water["temperature"]`.

    Each is a read-only float32 array with one value for each particle. `u` and `v` are east and north, `w` is up, and
    `sea_floor` is the depth of the sea floor in m.
    """

    __slots__ = ("_some", "_state")

    def __init__(self, state: StepState, some: slice) -> None:
        self._state, self._some = state, some

    def __getitem__(self, name: str) -> Float32s:
        return read_only(self._state.sample(name)[self._some])

    def __getattr__(self, name: str) -> Float32s:
        if name.startswith("_"):
            raise AttributeError(name)
        return self[name]

    def profile(self, name: str) -> Profile:
        """A field from surface to floor. `.at(depths)` gives its value at another depth for each particle."""
        return self._state.profile(name, self._some)

    def gradient(self, name: str) -> tuple[Float32s, Float32s]:
        """A field's change per metre east, and per metre north."""
        east, north = self._state.gradient(name)
        return east[self._some], north[self._some]
