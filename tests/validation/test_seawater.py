import gsw
import numpy as np
import pytest

from drifter.physics.freshwater import freshwater_thickness
from drifter.physics.seawater import density, depth_from_pressure, potential_temperature, viscosity
from drifter.physics.stratification import expansion_coefficients, stratification
from tests.validation.reference_values import reference

WATERS = [(35.0, 7.0), (33.0, 0.0), (8.0, 12.0), (38.0, 25.0)]


def teos10(salinity, temperature):
    absolute = gsw.SR_from_SP(salinity)
    return absolute, gsw.CT_from_pt(absolute, temperature)


def test_density_meets_unescos_check_values():
    assert density(0.0, 5.0) == pytest.approx(999.96675, abs=1e-5)
    assert density(35.0, 5.0) == pytest.approx(1027.67547, abs=1e-5)
    assert density(35.0, 25.0) == pytest.approx(1023.34306, abs=1e-5)


def test_density_and_viscosity_match_the_reference():
    for salinity, temperature, *expected in reference("seawater").to_numpy(float):
        assert [density(salinity, temperature), viscosity(salinity, temperature)] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("salinity", "temperature"), WATERS)
def test_density_and_its_slopes_agree_with_teos10(salinity, temperature):
    state = teos10(salinity, temperature)
    assert density(salinity, temperature) == pytest.approx(gsw.rho(*state, 0), abs=0.01)
    alpha, beta = expansion_coefficients(salinity, temperature)
    assert alpha == pytest.approx(gsw.alpha_wrt_t_exact(state[0], temperature, 0), abs=1e-6)
    assert beta == pytest.approx(gsw.beta_const_t_exact(state[0], temperature, 0) * 35.16504 / 35, rel=3e-3)


@pytest.mark.parametrize("latitude", [0, 30, 64])
def test_depth_from_pressure_agrees_with_teos10(latitude):
    pressure = np.array([0.0, 10, 200, 5000])
    np.testing.assert_allclose(depth_from_pressure(pressure, latitude), -gsw.z_from_p(pressure, latitude), rtol=1e-4)


@pytest.mark.parametrize(("salinity", "temperature"), [(35.0, 7.0), (33.0, 0.0), (38.0, 25.0)])
def test_potential_temperature_agrees_with_teos10_down_to_200_m(salinity, temperature):
    depth = np.array([0.0, 40, 200])
    expected = gsw.pt0_from_t(gsw.SR_from_SP(salinity), temperature, gsw.p_from_z(-depth, 45))
    np.testing.assert_allclose(potential_temperature(temperature, salinity, depth), expected, atol=1e-3)


def test_stratification_agrees_with_teos10_and_its_parts_add_up():
    depth = np.array([0.0, 20, 100])
    layering = stratification(depth, np.array([34.0, 34.5, 34.9]), np.array([9.0, 8, 4]))
    salinity, temperature = teos10(np.array([34.0, 34.6]), np.array([9.0, 7]))  # at 0 and 40 m
    (expected,), _ = gsw.Nsquared(salinity, temperature, gsw.p_from_z(np.array([0, -40]), 45), 45)
    assert layering.total == pytest.approx(expected, rel=0.01)
    assert layering.thermal + layering.haline == pytest.approx(layering.total, rel=0.01)


def test_a_shallow_column_is_judged_over_its_own_depth():
    layering = stratification(np.array([0.0, 10]), np.array([34.0, 35]), np.array([7.0, 7]))
    assert layering.thermal == 0
    assert layering.haline == pytest.approx(9.81 * 7.67e-4 / 10, rel=0.01)


def test_depth_and_lapse_rate_are_those_of_the_seawater_package():
    """Its dpth and adtg, version 3.3.5, on the temperature scale of 1968."""
    for pressure, latitude, depth in ((10_000, 30, 9712.65307), (10_000, 90, 9674.23144), (500, 0, 496.65299)):
        assert depth_from_pressure(np.array(pressure, float), latitude) == pytest.approx(depth, abs=1e-5)
    salinity, temperature = np.array([[35.0, 35, 35, 10, 10], [0, 10, 30, 0, 25]])
    lapse = [3.5803e-05, 1.1488728e-4, 2.4793456e-4, -1.1527e-05, 1.9573675e-4]
    assert temperature - potential_temperature(temperature, salinity, np.ones(5)) == pytest.approx(lapse, rel=1e-7)


def test_freshwater_thickness_is_the_integral_of_the_salt_that_is_lacking():
    depths, salinity, floor = np.float32([[0], [10], [30]]), np.float32([[30], [34], [35]]), np.float32([50])
    lacking = np.trapezoid(35.2 - np.array([30, 34, 35, 35]), [0, 10, 30, 50])
    assert freshwater_thickness(depths, salinity, floor) == pytest.approx([lacking / 35.2], rel=1e-5)


def test_the_buoyancy_frequency_is_of_the_upper_40_m():
    """Butler et al. (2020), with UNESCO's densities at 25 and 5 °C; the water at 40 m is at 5 °C."""
    layering = stratification(np.array([0.0, 80]), np.array([35.0, 35]), np.array([25.0, -15]))
    assert layering.total == pytest.approx(9.81 / 1025 * (1027.67547 - 1023.34306) / 40, rel=1e-5)
