from datetime import datetime

import pytest

from drifter.scenario.members import members
from tests.helpers import ocean, scenario


@pytest.mark.parametrize(
    ("given", "moved"),
    [
        (("02-28T18", "02-29T06"), ("02-28T18", "03-01T06")),
        (("02-29T06", "02-28T18"), ("03-01T06", "02-28T18")),
        (("02-29T06", "02-29T18"), ("02-28T06", "02-28T18")),
        (("02-20T00", "03-05T00"), ("02-20T00", "03-05T00")),
    ],
)
def test_a_release_by_a_leap_day_keeps_its_order_in_a_year_without_one(given, moved):
    start, end = (datetime.fromisoformat(f"2012-{when}") for when in given)
    study = scenario(ocean(), release={"start": start, "end": end, "every": "6 h"}, ensemble={"years": [2013, 2016]})
    for member, expected in zip(members(study), (moved, given), strict=True):
        (release,) = member.scenario.release
        assert (f"{release.start:%m-%dT%H}", f"{release.end:%m-%dT%H}") == expected
