"""The equatorial mount and its micrometers: the book's figures, the advice, and bad input."""

import pickle
import re

import astropy.units as u
import erfa
import numpy as np
import pytest
from astropy.coordinates import FK5, Angle
from astropy.time import Time

import geodetic_astronomy as ga
from geodetic_astronomy.corrections.atmosphere import Atmosphere
from geodetic_astronomy.corrections.precession_rates import precession_rates
from geodetic_astronomy.exceptions import NoSolutionError, OutOfRangeWarning
from geodetic_astronomy.instruments import equatorial, micrometers, polar_axis, ring_micrometer
from geodetic_astronomy.validation.checks.instruments.equatorial import _by_mount

AIR = Atmosphere(1010 * u.hPa, 10 * u.deg_C)
MOSCOW = 55.75 * u.deg


def drifts(start, end, dec, mount, air=None):
    at = [_by_mount(ha.to_value(u.rad), dec.to_value(u.rad), mount, air) for ha in (start, end)]
    return (at[1] - at[0]) * u.rad


@pytest.mark.parametrize("latitude", [55.75, 12, 0, -12, -33.9])
@pytest.mark.parametrize(("d_az", "d_alt"), [(40, 25), (-40, 25), (40, -25), (-40, -25)])
def test_following_the_advice_aligns_the_mount(latitude, d_az, d_alt):
    mount = np.radians([latitude, d_az / 60, d_alt / 60])
    start, dec = [-2, 50] * u.deg, np.sign(latitude) * 10 * u.deg
    drift = drifts(start, start + 4 * u.deg, dec, mount, AIR)
    axis = polar_axis.polar_axis_from_drift(
        start, start + 4 * u.deg, dec, drift, latitude * u.deg, AIR
    )
    turn, sense, end, side, verb, lift = re.fullmatch(
        r"Turn the mount (\S+)′ (\w+), seen from above: the (\w+) end of the axis goes (\w+)\.\n"
        r"(\w+) the \3 end by (\S+)′\.",
        str(axis),
    ).groups()
    turned = float(turn) * {"clockwise": 1, "anticlockwise": -1}[sense]
    assert d_az + turned == 0
    assert d_alt + float(lift) * {"Raise": 1, "Lower": -1}[verb] == 0
    assert end == ("south" if latitude < 0 else "north")
    azimuth = np.radians({"north": 0, "south": 180}[end] + np.array([d_az, d_az + turned]) / 60)
    assert side == ("east" if np.diff(np.sin(azimuth)) > 0 else "west")


@pytest.mark.parametrize(("dec", "bias"), [(80, 41), (60, 53), (30, 174)])
def test_the_refraction_bias_of_drift_at_moscow(dec, bias):
    start, end, dec = [-1, 5] * u.hourangle, [1, 7] * u.hourangle, dec * u.deg
    drift = drifts(start, end, dec, (MOSCOW.to_value(u.rad), 0, 0), AIR)
    book = polar_axis.polar_axis_from_drift_first_order(
        drift[0], 2 * u.h, drift[1], 2 * u.h, MOSCOW
    )
    assert book.above.arcsec == pytest.approx(-bias, rel=0.04)
    assert book.west.arcsec == pytest.approx(0, abs=1e-6)
    free = polar_axis.polar_axis_from_drift(start, end, dec, drift, MOSCOW, AIR)
    assert abs(free.above.arcsec) < 0.5
    assert str(free) == "Leave the azimuth as it is.\nLeave the altitude as it is."


def test_blazhko_188():
    """The table of stars for 1925.0, and three of them used on a mount at Moscow.

    Star 7 is at 86°44′, not the printed 86°14′. Star c1 is not in Hipparcos.
    """
    hip = [5928, 32948, 59879, 85699, 115746, 19454, 70920, 95788, 48163, 73264, 102646]
    ra = "1:02:55 6:19:09 12:14:37 17:58:28 23:27:43 3:42:25 14:42:44 19:50:12 9:26:35 15:19:12"
    dec = "86:44:51.5 86:45:03.7 86:51:09.9 86:59:44.1 86:53:38.0 86:24:46.4 86:28:38.1 86:27:17.3"
    ra = Angle([*ra.split(), "21:10:07"], u.hourangle)
    dec = Angle([*dec.split(), "87:11:34.5", "87:17:25.4", "87:14:32.7"], u.deg)
    epoch = Time("B1925", scale="tt")
    stars = ga.star([f"HIP {number}" for number in hip]).transform_to(FK5(equinox=epoch))
    years = (epoch.jyear - 1991.25) * u.yr
    assert np.all(abs(stars.dec + stars.pm_dec * years - dec) < 3 * u.arcsec)
    assert np.all(abs((stars.ra - ra) * np.cos(dec) + stars.pm_ra_cosdec * years) < 3.5 * u.arcsec)
    rates = precession_rates(epoch, constant_system="newcomb")
    annual = [
        19.296,
        -1.772,
        -20.004,
        -0.133,
        19.866,
        11.259,
        -15.202,
        9.276,
        -15.73,
        -12.947,
        14.793,
    ]
    assert (rates.n * np.cos(ra)).to_value(u.arcsec / u.yr) == pytest.approx(annual, abs=0.11)

    three = [2, 1, 4]  # above the pole, west of it and below it at a sidereal time of 12h
    ha, dec, phi = 12 * u.hourangle - ra[three], dec[three], MOSCOW.to_value(u.rad)
    mount = phi, np.radians(-300 / 3600) / np.cos(phi), np.radians(-200 / 3600)
    offset = _by_mount(ha.to_value(u.rad), dec.rad, mount, AIR) * u.rad - dec[0]
    book = polar_axis.polar_axis_from_three_stars_first_order(dec, offset, MOSCOW)
    miss = np.hypot(book.west.arcsec - 300, book.above.arcsec + 200)
    assert 15 < miss < 60  # the book expects about half a minute of arc, and less than one
    exact = polar_axis.polar_axis_from_three_stars(ha, dec, offset, MOSCOW, AIR)
    assert [exact.west.arcsec, exact.above.arcsec] == pytest.approx([300, -200], abs=0.6)


def test_blazhko_192():
    error = micrometers.filar_orientation_error_first_order(600 * u.arcsec, 0 * u.deg, 1 * u.arcmin)
    assert abs(error.d_ra.arcsec) == pytest.approx(0.17, abs=0.005)


def test_the_errors_of_the_axis_are_those_of_the_readings():
    ha, dec = [0, 90] * u.deg, 60 * u.deg
    axis = polar_axis.polar_axis_from_circles(ha, dec, dec, 60 * u.deg, None, sigma=1 * u.arcmin)
    assert [axis.sigma_az.arcmin, axis.sigma_alt.arcmin] == pytest.approx([2, 1], rel=1e-4)
    assert np.isnan(polar_axis.polar_axis_from_circles(ha, dec, dec, dec, None).sigma_az)
    read = dec + [4, 2, 1, -1] * u.arcmin
    twice = polar_axis.polar_axis_from_circles([0, 0, 90, 90] * u.deg, dec, read, dec, None)
    assert twice.residuals.arcmin == pytest.approx([1, -1, 1, -1], abs=1e-3)
    assert "Lower the north end by 3.0′ ± 1.0′." in str(pickle.loads(pickle.dumps(twice)))


def test_a_mount_at_the_pole_of_the_earth():
    ha, dec = [0, 90] * u.deg, -40 * u.deg
    axis = polar_axis.polar_axis_from_circles(ha, dec, dec - [0, 3] * u.arcmin, -90 * u.deg, None)
    assert axis.d_alt.arcmin == pytest.approx(-3, abs=0.01)


def test_stars_that_do_not_give_the_axis():
    dec = 40 * u.deg
    with pytest.raises(NoSolutionError, match="cannot give"):
        polar_axis.polar_axis_from_drift(0 * u.deg, 5 * u.deg, dec, 1 * u.arcmin, dec, AIR)
    with pytest.raises(NoSolutionError, match="do not determine"):
        polar_axis.polar_axis_from_circles([30, 30] * u.deg, dec, dec, dec, None)
    with pytest.warns(OutOfRangeWarning, match="further apart"):
        polar_axis.polar_axis_from_circles([30, 30.1] * u.deg, dec, dec, dec, None)
    with pytest.raises(ValueError, match="below the horizon"):
        polar_axis.polar_axis_from_circles([0, 90] * u.deg, dec, dec, -dec, AIR)
    with pytest.raises(ValueError, match="one angle"):
        polar_axis.polar_axis_from_circles([0, 90] * u.deg, dec, dec, [40, 41] * u.deg, AIR)
    with pytest.raises(ValueError, match="three stars"):
        polar_axis.polar_axis_from_three_stars_first_order([87, 87] * u.deg, 0 * u.deg, dec)
    none = polar_axis.polar_axis_from_drift_first_order(dec, 0 * u.s, dec, 1 * u.h, dec)
    assert str(none) == "The observations do not give the polar axis."


def test_five_minutes_of_drift_bring_no_warning():
    start, dec = [-1, 60] * u.deg, 10 * u.deg
    end, mount = start + 1.25 * u.deg, np.radians([50, 1, 0])
    axis = polar_axis.polar_axis_from_drift(
        start, end, dec, drifts(start, end, dec, mount), 50 * u.deg, None
    )
    assert axis.d_az.deg == pytest.approx(1)


def test_errors_of_the_screw_and_the_heliometer():
    dec, turns = [0, 21, 39, 62] * u.arcsec, [0, 1, 2, 3]
    slope, covariance = np.polyfit(turns, dec.value, 1, cov="unscaled")
    scatter = np.sum((np.polyval(slope, turns) - dec.value) ** 2) / 2
    found = micrometers.screw_value_from_declinations(dec, turns)
    assert found.screw_value.arcsec == pytest.approx(slope[0])
    assert found.sigma_screw_value.arcsec == pytest.approx(np.sqrt(scatter * covariance[0, 0]))
    circle, known = [0.1, 179.7] * u.deg, [1000, 1002] * u.arcsec
    pairs = micrometers.heliometer_constants([0, 40], [40, 0], circle, known, 0 * u.deg)
    assert [each.value for each in pairs] == pytest.approx([50.05, 0.1, 0.05, 0.2], abs=1e-3)


def test_a_chord_longer_than_the_ring_has_no_declination():
    times, ring = [0, 90, 0, 40] * u.s, 10 * u.arcmin
    for reduce in (ring_micrometer.ring_differences, ring_micrometer.ring_differences_first_order):
        shift = reduce(*times, 0 * u.deg, ring, side="north", star_side="south")
        assert np.isnan(shift.d_dec)
        assert shift.d_ra.arcsec == pytest.approx(375)
    for radius in (ring_micrometer.ring_radius, ring_micrometer.ring_radius_first_order):
        assert np.isnan(radius(40 * u.s, 5 * u.deg, 40 * u.s, 5 * u.deg))


def test_a_ring_near_the_pole():
    half, dec = erfa.tpsts(np.radians([0.1, 0.12]), np.radians([0.12, -0.1]), 0, np.radians(-89.5))
    radius = ring_micrometer.ring_radius(*[2 * half[0], dec[0], 2 * half[1], dec[1]] * u.rad)
    times = [-half[0], half[0], -half[1], half[1]] * u.rad
    shift = ring_micrometer.ring_differences(
        *times, dec[1] * u.rad, radius, side="north", star_side="south"
    )
    assert shift.d_dec.rad == pytest.approx(dec[0] - dec[1], abs=1e-11)


@pytest.mark.parametrize(
    ("call", "error", "match"),
    [
        (lambda: equatorial.field_diameter(120, 0 * u.deg), u.UnitTypeError, "interval"),
        (lambda: equatorial.field_diameter(-1 * u.s, 0 * u.deg), ValueError, "interval"),
        (lambda: equatorial.field_diameter(9 * u.s, 100 * u.deg), ValueError, "dec"),
        (lambda: equatorial.declination_circle_index(*[140, 140] * u.deg), ValueError, "direct"),
        (lambda: micrometers.double_distance(1 * u.mm, 2, 9 * u.arcsec), u.UnitTypeError, "first"),
        (
            lambda: micrometers.screw_value_from_declinations([1, 2] * u.deg, 3),
            NoSolutionError,
            "screw",
        ),
        (
            lambda: ring_micrometer.ring_differences(
                *[9, 0, 0, 9] * u.s, 0 * u.deg, 1 * u.deg, side="north", star_side="north"
            ),
            ValueError,
            "egress must follow",
        ),
        (
            lambda: ring_micrometer.ring_differences(
                *[0, 9, 0, 9] * u.s, 0 * u.deg, 1 * u.deg, side="up", star_side="north"
            ),
            ValueError,
            "side must be",
        ),
    ],
)
def test_bad_input(call, error, match):
    with pytest.raises(error, match=match):
        call()
