"""Láska's and Blazhko's examples, and published sights."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle, EarthLocation
from astropy.tests.helper import assert_quantity_allclose
from astropy.time import Time

import geodetic_astronomy as ga
from geodetic_astronomy.corrections.dip import horizon_dip
from geodetic_astronomy.corrections.refraction_formulas import refraction_bennett
from geodetic_astronomy.determinations.clock import (
    clock_correction_equal_altitudes,
    clock_correction_from_sun,
)
from geodetic_astronomy.determinations.latitude import hour_angle_versine, latitude_from_altitude
from geodetic_astronomy.determinations.navigation import intercept_fix
from geodetic_astronomy.determinations.sights import reduce_sight
from geodetic_astronomy.determinations.time_signals import rhythmic_signal_time
from geodetic_astronomy.earth.vertical import vertical_deflection
from geodetic_astronomy.frames import ApparentPlace
from geodetic_astronomy.instruments.sextant import (
    altitude_sea_horizon,
    sextant_angle,
    true_altitude,
)
from geodetic_astronomy.observing.targets import locate
from geodetic_astronomy.time.solar import equation_of_time

RIGHT = 90 * u.deg


def close(found, expected, tolerance):
    assert_quantity_allclose(found, expected, rtol=0, atol=tolerance)


def vienna(dec, equation):
    """The Sun's upper limb on the morning of 1851 August 22."""
    alt = true_altitude(
        RIGHT - Angle("51d23m36.4s"),
        68.47 * u.arcsec,
        limb="upper",
        semidiameter=950.43 * u.arcsec,
        parallax=8.48 * u.arcsec,
    )
    given = dec, RIGHT - alt, Angle("48d11m43.6s"), Angle("9h05m24.00s"), equation
    return RIGHT - alt, clock_correction_from_sun(*given, side="east")


def test_laska_45():
    zenith_distance, correction = vienna(Angle("11d58m29.1s"), -169.83 * u.s)
    close(zenith_distance, Angle("51d40m28.65s"), 0.05 * u.arcsec)
    close(correction, -23.17 * u.s, 0.03 * u.s)


def test_vienna_with_the_sun_of_today():
    time = Time("1851-08-22 09:05:01", scale="ut1") - 65.5 * u.min
    sun = locate("Sun", ApparentPlace(obstime=time))
    # The almanac of the day had the equation of time 0.32 s larger in size.
    close(vienna(sun.dec, equation_of_time(time))[1], (-23.17 - 0.32) * u.s, 0.1 * u.s)


@pytest.mark.parametrize(
    ("seconds", "arcsec", "tolerance"),
    [
        (
            [60, 120, 180, 240, 300, 360, 600, 900, 1080, 110, 210, 290, 410],
            [2, 8, 18, 31, 49, 71, 196, 442, 636, 7, 24, 46, 92],
            0.5,
        ),
        ([430, 490, 610, 910, 1130], [100.8, 130.9, 202.9, 451.5, 696.0], 0.05),  # recomputed
    ],
    ids=["laska-46", "laska-47"],
)
def test_table_of_the_reduction_factor(seconds, arcsec, tolerance):
    close(hour_angle_versine(seconds * u.s).arcsec, arcsec, tolerance)


def test_laska_48():
    """Arcturus, 1856 March 19."""
    found = clock_correction_equal_altitudes(*Angle(["14h09m07.11s", "11h04m51.5s", "17h21m30.0s"]))
    close(found, -243.64 * u.s, 0.005 * u.s)


def test_laska_49():
    """Westphal at Beni Suef, 1822. The printed result, 30.24″, does not follow from the data."""
    sun = Angle(["-10d57m30.0s", "-10d12m16.1s", "49d17m22.8s"])
    close(latitude_from_altitude(*sun, side="south"), Angle("29d06m30.85s"), 0.01 * u.arcsec)


def test_beni_suef_with_the_sun_of_today():
    time = Time("1822-10-20 11:01:10", scale="ut1") - 31.1 * 4 * u.min
    ha = Angle("-0h58m50s") + equation_of_time(time).to_value(u.h) * u.hourangle
    dec = locate("Sun", ApparentPlace(obstime=time)).dec
    found = latitude_from_altitude(ha, dec, Angle("49d17m22.8s"), side="south")
    close(found, Angle("29d06m30.85s"), 10 * u.arcsec)


def test_blazhko_162():
    found = rhythmic_signal_time([0, 1, 2], 0 * u.s, clock="mean")
    close(found, [150.0, 149.0164, 148.0328] * u.s, 0.00005 * u.s)


# A yacht's passage in July 2017, from the manual of the OpenCPN plug-in celestial_navigation_pi:
# body, limb, day and UTC, sextant reading, and the latitude north and longitude west in the log.
# The last column is the intercept in minutes, recomputed with DE421 and Bennett's refraction.
ATLANTIC = """
Sun  lower  02T09:33:32 39:48.8 27:42.1 17:54.8 -0.12
Sun  lower  02T15:36:20 58:03.2 27:05.1 18:12.5 -1.40
Sun  lower  02T18:44:55 16:45.0 26:50.5 18:14.0 -1.82
Sun  lower  03T13:19:52 86:49.9 25:51.9 18:41.2 -0.78
Sun  lower  03T16:24:04 47:54.0 25:39.9 18:50.5 -0.92
Sun  lower  03T18:42:34 17:30.0 25:32.0 18:57.6 -0.96
Sun  lower  04T10:29:48 50:02.8 24:42.7 19:58.0  2.00
Sun  lower  04T13:25:10 88:10.0 24:27.6 20:07.6 -0.02
Sun  lower  04T18:11:11 25:11.8 24:01.7 20:25.1 -0.40
Sun  lower  05T10:10:16 43:49.8 22:40.6 21:31.5  0.21
Sun  lower  05T14:09:27 80:56.2 22:14.5 21:38.4 -1.39
Sun  lower  06T12:20:22 72:00.2 20:33.0 22:53.4 -1.86
Sun  lower  06T13:37:00 87:40.0 20:29.0 23:00.0  0.37
Moon upper  06T19:49:38 19:50.3 19:56.0 23:09.9 -1.25
Vega centre 06T20:55:33 32:34.0 19:49.6 23:11.0 -3.71
Sun  lower  07T10:54:01 51:03.2 18:25.5 23:32.2 -0.11
Sun  lower  07T13:38:30 85:27.0 18:10.7 23:37.0 -0.51
"""


def test_sextant_atlantic_2017():
    body, limb, utc, *angles, expected = np.reshape(ATLANTIC.split(), (17, 7)).T.tolist()
    reading, north, west = (Angle(column, u.deg) for column in angles)
    line = reduce_sight(
        body,
        Time([f"2017-07-{each}" for each in utc]),
        EarthLocation(lat=north, lon=-west),
        altitude_sea_horizon(sextant_angle(reading, -1.5 * u.arcmin), 2 * u.m),
        limb=limb,
        atmosphere=ga.Atmosphere(1020 * u.hPa, 25 * u.deg_C),
    )
    close(line.intercept.arcmin, np.array(expected, dtype=float), 0.1)


def test_fix_with_blunder_1990():
    """From the README of Capella, by A. Spradling, less the sight that it flags."""
    stars = ["Deneb", "Fomalhaut", "Aldebaran", "Deneb", "Fomalhaut", "Deneb", "Fomalhaut"]
    time = Time("1990-01-02 03:00") + [0, 1, 2, 5, 6, 10, 11, 12] * u.min
    alt = Angle(["50:15", "38:54", "15:32", "49:27", "38:46", "48:38", "38:37", "17:50"], u.deg)
    latitude, longitude = Angle(["21:12", "-157:30"], u.deg)
    air, start = ga.Atmosphere(1010 * u.hPa, 10 * u.deg_C), EarthLocation(longitude, latitude)
    line = reduce_sight([*stars, "Aldebaran"], time, start, alt, atmosphere=air)
    found = intercept_fix(line.intercept, line.az, latitude, longitude)
    close(u.Quantity(found), Angle(["21:12.0", "-157:31.5"], u.deg), 0.1 * u.arcmin)


def test_altitude_corrections_na1993():
    """The worked example of the Nautical Almanac for 1993."""
    reading, eye = [21.3283, 3.3367, 4.5433, 49.6083] * u.deg, 5.4 * u.m
    dip, refraction = 0.0681 * u.deg, [0.0431, 0.2304, 0.1834, 0.0144] * u.deg
    close(horizon_dip(eye), dip, 0.0001 * u.deg)
    apparent = altitude_sea_horizon(reading, eye)
    rho = refraction_bennett(RIGHT - apparent, ga.Atmosphere(982 * u.hPa, -3 * u.deg_C))
    close(rho, refraction, 0.0001 * u.deg)
    close(true_altitude(apparent, rho), reading - dip - refraction, 0.00015 * u.deg)


def test_greenwich_deflection():
    """Malys and others (2015): the geodetic meridian passes 102 m east of Airy's instrument."""
    latitude, longitude = Angle("51d28m40s"), -5.31 * u.arcsec
    xi, eta = vertical_deflection(latitude, 0 * u.deg, latitude, longitude)
    close(u.Quantity([xi, eta]), [0, 3.307] * u.arcsec, 0.001 * u.arcsec)
    airy = EarthLocation(longitude, latitude)
    normal = np.hypot(airy.x, airy.y) / np.cos(latitude)
    close(normal * eta.rad, 102.5 * u.m, 0.1 * u.m)
