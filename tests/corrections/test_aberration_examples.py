"""The books' examples of aberration and light time."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle, CartesianRepresentation, EarthLocation
from astropy.time import Time

from geodetic_astronomy.corrections import annual_aberration as annual
from geodetic_astronomy.corrections import diurnal_aberration as diurnal
from geodetic_astronomy.corrections.deflection import apply_light_deflection
from geodetic_astronomy.corrections.light_time import emission_time, light_time
from geodetic_astronomy.corrections.stellar_velocity import diurnal_radial_velocity_correction
from geodetic_astronomy.places.day_numbers import aberration_day_numbers

SECOND = 15 * u.arcsec
KULIKOV = {"aberration_constant": 0.319 * u.arcsec}


def close(found, expected, tolerance):
    assert u.allclose(found, expected, rtol=0, atol=tolerance), found


def test_kulikov_5_25():
    shift = diurnal.diurnal_aberration_horizontal_first_order(
        90 * u.deg, 90 * u.deg, Angle("55d42m"), **KULIKOV
    )
    close(shift.d_alt, -0.18 * u.arcsec, 0.005 * u.arcsec)
    assert np.isnan(shift.d_az)


def test_kulikov_5_26():
    ra, dec = Angle("1h39m18.16s"), Angle("88d57m43.01s")
    shift = diurnal.diurnal_aberration_equatorial_first_order(
        Angle("11h43.9m") - ra, dec, Angle("55d42m"), **KULIKOV
    )
    close(ra - shift.d_ra, Angle("1h39m18.74s"), 0.005 * SECOND)
    close(dec - shift.d_dec, Angle("88d57m42.92s"), 0.005 * u.arcsec)


def test_kulikov_5_29():
    ra, dec = Angle("0h46m45.75s"), Angle("57d36m24.3s")
    sun, old = Angle(["177d59m55.5s", "23d26m40.15s"]), {"aberration_constant": 20.47 * u.arcsec}
    close(aberration_day_numbers(*sun, **old)[:2], [18.77, -0.71] * u.arcsec, 0.005 * u.arcsec)
    shift = annual.annual_aberration_equatorial_first_order(ra, dec, *sun, **old)
    close(ra - shift.d_ra, Angle("0h46m43.48s"), 0.005 * SECOND)
    close(dec - shift.d_dec, Angle("57d36m23.8s"), 0.1 * u.arcsec)


def test_kulikov_5_t1():
    secular = annual.aberration_angle_first_order(90 * u.deg, 19.5 * u.km / u.s)
    close(secular, 13 * u.arcsec, 0.5 * u.arcsec)
    daily = diurnal.diurnal_aberration_constant(6368 * u.km, 86164 * u.s)
    close(daily, 0.319 * u.arcsec, 0.0005 * u.arcsec)
    close(daily.rad * 299792.5, 0.464, 0.0005)


def test_ogrizovic_11():
    close(light_time(1 * u.au), 0.0057755 * u.d, 5e-8 * u.d)
    east = CartesianRepresentation([0, 0.017314, 0] * u.au / u.d)
    close(annual.aberration_first_order(0 * u.deg, 0 * u.deg, east).d_ra.rad, 1e-4, 3e-9)
    # At right angles to the Sun, from 1 au, light is bent by 2GM/c² in au.
    seen = apply_light_deflection(90 * u.deg, 0 * u.deg, CartesianRepresentation([-1, 0, 0] * u.au))
    close((seen.ra.rad - np.pi / 2) / 2, 9.87e-9, 5e-12)


def test_ogrizovic_12():
    a = 1.000001057
    year = 2 * np.pi * np.sqrt(a**3 / (1 + 3.04043e-6)) / 0.01720209895 * u.d
    kappa = annual.annual_aberration_constant(a * u.au, year, 0.016708617)
    close(kappa, 20.49552 * u.arcsec, 0.0001 * u.arcsec)


def test_ogrizovic_13():
    constant = diurnal.diurnal_aberration_constant(6378137 * u.m, 2 * np.pi / 7.292115e-5 * u.s)
    close(constant, 0.320 * u.arcsec, 0.0005 * u.arcsec)
    close(constant, 0.0213 * SECOND, 0.00005 * SECOND)
    close(diurnal.diurnal_aberration_constant(), constant, 1 * u.uas)
    equator = EarthLocation(lat=0 * u.deg, lon=0 * u.deg)
    speed = diurnal_radial_velocity_correction(-90 * u.deg, 0 * u.deg, equator)
    close(speed, 0.465 * u.km / u.s, 0.5 * u.m / u.s)


def test_sevarlic_54():
    polaris = Angle("17h28m") - Angle("1h56m"), Angle("89d05m")
    towns = Angle(["42d00m", "44d48m", "45d49m", "46d03m"])
    # The book rounds the constant differently for each coordinate.
    in_time, in_arc = (
        diurnal.diurnal_aberration_equatorial_first_order(*polaris, towns, aberration_constant=k)
        for k in (0.021 * SECOND, 0.32 * u.arcsec)
    )
    close(in_time.d_ra, [-0.587, -0.561, -0.551, -0.548] * SECOND, 0.0006 * SECOND)
    close(in_arc.d_dec, [-0.19, -0.18, -0.18, -0.18] * u.arcsec, 0.005 * u.arcsec)


def test_laskas_light_time():
    seen = Time("1896-04-30 12:00", scale="tt")
    sent = emission_time(seen, 2 * u.au, unit_light_time=498.65 * u.s)
    assert sent.iso == "1896-04-30 11:43:22.700"


def test_at_the_pole_only_the_right_ascension_has_no_value():
    shift = annual.annual_aberration_equatorial_first_order(*[0, 90, 90, 23.44] * u.deg)
    assert np.isnan(shift.d_ra)
    close(shift.d_dec, -20.49552 * u.arcsec, 1 * u.uas)


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (annual.aberration_angle, (90, 1 * u.m / u.s), "apex_distance"),
        (annual.aberration_angle, (200 * u.deg, 1 * u.m / u.s), "apex_distance"),
        (annual.aberration_angle, (9 * u.deg, 3e5 * u.km / u.s), "speed"),
        (annual.annual_aberration_constant, (1 * u.au, 0 * u.d), "period"),
        (annual.annual_aberration_constant, (1 * u.au, 1 * u.yr, 1.0), "eccentricity"),
        (annual.annual_aberration_ecliptic_first_order, [0, 100, 0] * u.deg, "lat"),
        (annual.e_terms_equatorial_first_order, (0 * u.deg, 0 * u.deg, 1950), "equinox"),
        (diurnal.diurnal_aberration_horizontal_first_order, [0, 0, 100] * u.deg, "latitude"),
        (diurnal.diurnal_aberration_constant, (6378,), "radius"),
        (light_time, (-1 * u.au,), "distance"),
    ],
)
def test_bad_input(function, arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        function(*arguments)
