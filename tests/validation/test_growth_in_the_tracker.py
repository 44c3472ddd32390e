import numpy as np

from tests.helpers import ocean, tracks
from tests.validation.reference_values import reference


def test_the_trackers_larvae_match_the_reference_histories(tmp_path):
    table = reference("growth_history")
    warmth = np.sort(table.temperature_C.unique())
    sea = ocean(depths=np.arange(len(warmth)), temperature=lambda x, y, z, t: warmth[z.astype(int)])
    keys = {"release": [{"depth": n} for n in range(len(warmth))], "duration": f"{table.days_after_hatch.max()} days"}
    run = tracks(tmp_path, sea, kernels={"growth": {}}, every="1 day", output={"exposure": []}, **keys)
    at = np.searchsorted(warmth, table.temperature_C), table.days_after_hatch
    np.testing.assert_allclose(run.dry_weight.values[at], table.dry_weight_mg, rtol=1e-6)
    np.testing.assert_allclose(run.length.values[at], table.length_mm, rtol=1e-6)
    eggs = tracks(tmp_path, sea, kernels={"egg_development": {}}, step="10 days", **keys)
    np.testing.assert_allclose(eggs.hatch_age.values[at[0]], table.egg_stage_days, rtol=1e-7)
