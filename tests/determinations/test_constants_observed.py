"""The equations of condition: their standard errors under noise, and what they refuse."""

import astropy.units as u
import numpy as np
import pytest
from astropy.time import Time

from geodetic_astronomy.constants.relations import solar_constants
from geodetic_astronomy.determinations import constants_from_distances as distances
from geodetic_astronomy.determinations import constants_from_stars as stars
from geodetic_astronomy.earth.figure import meridian_arc
from geodetic_astronomy.exceptions import NoSolutionError


def assert_errors_are_honest(simulate, count=100):
    """The scatter of repeated solutions is their mean standard error."""
    rng = np.random.default_rng(3)
    values, sigmas = np.array([simulate(rng) for _ in range(count)]).swapaxes(0, 1)
    assert np.std(values, axis=0) / np.sqrt(np.mean(sigmas**2, axis=0)) == pytest.approx(
        1, abs=0.25
    )


def test_the_parallax_of_1896_and_its_unit():
    """Ševarlić and Brkić, eqs. 371-373: 8.80″ is 149,500,000 km."""
    parallax = distances.solar_parallax_from_planet(8.8 / 0.18 * u.arcsec, 0.18 * u.au)
    unit = solar_constants(solar_parallax=parallax).astronomical_unit
    assert unit.to_value(u.km) == pytest.approx(149.5e6, abs=5e4)


def test_errors_of_the_ellipsoid():
    start = np.linspace(-70, 60, 12) * u.deg
    arcs = meridian_arc(start, start + 5 * u.deg)

    def simulate(rng):
        found = distances.fit_ellipsoid(
            arcs + rng.normal(0, 90, 12) * u.m, start, start + 5 * u.deg
        )
        radius, error = found.equatorial_radius.value, found.sigma_equatorial_radius.value
        return (radius, found.flattening), (error, found.sigma_flattening)

    assert_errors_are_honest(simulate)


def test_degrees_that_shorten_polewards_give_a_prolate_earth():
    found = distances.fit_ellipsoid([111.3, 111.1] * u.km, [43, 50] * u.deg, [44, 51] * u.deg)
    assert found.flattening < 0
    assert np.isnan(found.sigma_flattening)


def test_errors_of_the_radar():
    far = np.linspace(0.28, 0.9, 15)

    def simulate(rng):
        delay = (998.01 * far - 0.04 + rng.normal(0, 1e-4, 15)) * u.s
        found = distances.fit_astronomical_unit(delay, far * u.au)
        errors = found.sigma_astronomical_unit.value, found.sigma_planet_radius.value
        return (found.astronomical_unit.value, found.planet_radius.value), errors

    assert_errors_are_honest(simulate)


@pytest.mark.parametrize("fit", [stars.fit_aberration_constant, stars.fit_nutation_constant])
def test_errors_from_stars_near_the_pole(fit):
    time = Time(np.linspace(1900, 1919, 24), format="jyear", scale="tt")
    ra, dec, names = ([20, 130, 250] * 8) * u.deg, ([88, 10, -60] * 8) * u.deg, list("abc") * 8

    def simulate(rng):
        east, north = rng.normal(0, 0.2, (2, 24)) * u.arcsec
        found = fit(east / np.cos(dec), north, ra, dec, time, star=names)
        return found.correction.value, found.sigma_correction.value

    assert_errors_are_honest(simulate)


def test_errors_of_precession_and_galactic_rotation():
    rng = np.random.default_rng(5)
    ra, dec = rng.uniform(0, 360, 60) * u.deg, rng.uniform(-80, 80, 60) * u.deg
    shear = 20 * np.cos(2 * ra) * np.cos(dec)

    def simulate(rng):
        east, north = (rng.normal(0, 1, (2, 60)) + np.outer([1, 0], shear)) * u.mas / u.yr
        found = stars.fit_precession_constant(ra, dec, east, north, 5 * u.mas)
        plain = stars.fit_precession_constant(ra, dec, *found.residuals, 5 * u.mas)
        assert abs(plain.precession_correction.value) < 1e-9
        values, sigmas = (
            np.hstack([each.value for each in part]) for part in (found[:6], found[6:12])
        )
        # The made-up shear is not all Oort's; what is left of it swells the scatter.
        return values, sigmas / np.sqrt(np.sum(found.residuals.value**2) / 112)

    assert_errors_are_honest(simulate)


def test_north_and_south_stations_give_the_whole_parallax():
    """A planet on the equator at 0.2 au, from 45° N and S, where ρ sin φ′ is 0.70355."""
    d_dec = np.array([-1, 1]) * 8.794 / 0.2 * 0.70355 * u.arcsec + 3 * u.arcsec
    found = distances.fit_solar_parallax(
        None, d_dec, 0 * u.deg, 0 * u.deg, 0.2 * u.au, [45, -45] * u.deg
    )
    assert found.correction.arcsec == pytest.approx(8.794, abs=1e-3)


def test_what_does_not_determine_a_constant():
    time, some = Time(["2000-01-01", "2000-04-01", "2000-07-01"]), [1, 2, 3] * u.arcsec
    place = 10 * u.deg, 20 * u.deg
    with pytest.raises(NoSolutionError):
        stars.fit_aberration_constant(some, some, *place, time, star=[1, 2, 3])
    with pytest.raises(NoSolutionError, match="aberration"):
        stars.fit_aberration_constant(some, some, *place, time[[0, 0, 0]])
    with pytest.raises(NoSolutionError, match="parallax"):
        distances.fit_solar_parallax(some, None, *place, 0.3 * u.au, 40 * u.deg)
    with pytest.raises(NoSolutionError, match="flattening"):
        distances.fit_ellipsoid([111, 111] * u.km, [45, -45] * u.deg, [46, -46] * u.deg)
    with pytest.raises(NoSolutionError, match="radius"):
        distances.fit_astronomical_unit([299, 299] * u.s, 0.3 * u.au)
    with pytest.raises(TypeError, match="d_ra, d_dec or both"):
        stars.fit_nutation_constant(None, None, *place, time)
    with pytest.raises(ValueError, match="not closed"):
        stars.aberration_from_closing_error([[0, 90], [90, 180]] * u.deg, *place, time[:2, None])
    with pytest.raises(ValueError, match="distance must be positive"):
        distances.solar_parallax_from_planet(9 * u.arcsec, 0 * u.au)
