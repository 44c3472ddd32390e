"""The one production curve, against its definition."""

import numpy as np
import pytest

from drifter.stock.pella_tomlinson import PellaTomlinson, log_bmsy_over_k, log_rate, production_rates


@pytest.mark.parametrize("n", [0.6, 1.0, 1.45, 2.0, 4.0])
def test_production_peaks_at_bmsy_where_it_is_msy_and_its_rate_is_fmsy(n):
    k, msy, biomass = 1000.0, 200.0, np.linspace(1, 1000, 9991)
    r = np.exp(log_rate(np.log(msy), np.log(k), np.log(n)))
    production = biomass * production_rates(biomass, r, k, n)
    bmsy = biomass[production.argmax()]
    curve = PellaTomlinson(msy / bmsy, n)
    assert (production.max(), production[-1]) == pytest.approx((msy, 0))
    assert (k * curve.bmsy_share, k * np.exp(log_bmsy_over_k(np.log(n)))) == pytest.approx((bmsy, bmsy), abs=0.05)
    assert curve.fit(biomass, curve.rate(biomass, k))[0] == pytest.approx(k)
    assert curve.rate(np.array([bmsy]), k) == pytest.approx(curve.fmsy, rel=1e-3)
