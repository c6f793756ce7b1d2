"""Ševarlić's examples of the length of twilight."""

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle

from geodetic_astronomy.sphere.twilight import twilight_duration


def test_sevarlic_50():
    towns = Angle(["44d48m12s", "45d49m00s", "46d03m12s", "55d45m36s"])
    found = twilight_duration(Angle("23d27m"), towns, twilight="astronomical", altitude=0 * u.deg)
    printed = Angle(["2h37m24s", "2h47m30s", "2h50m06s"]).hour * u.h
    assert u.allclose(found[:3], printed, rtol=0, atol=9 * u.s)
    assert np.isnan(found[3])  # in Moscow it lasts all night


def test_sevarlic_table_12():
    sun = [-21.112, -12.656, -2.117, 9.781, 18.874, 23.312]
    sun += [21.523, 14.045, 3.016, -8.531, -18.497, -23.272]
    printed = {
        ("civil", 40): [30, 28, 27, 28, 31, 33, 32, 29, 27, 27, 29, 31],
        ("civil", 46): [34, 31, 30, 31, 35, 39, 37, 33, 30, 30, 32, 35],
        ("astronomical", 40): [96, 91, 90, 97, 111, 123, 117, 102, 92, 90, 94, 98],
        ("astronomical", 46): [106, 100, 100, 110, 134, 162, 147, 118, 103, 99, 104, 109],
    }
    for (kind, latitude), minutes in printed.items():
        found = twilight_duration(sun * u.deg, latitude * u.deg, twilight=kind)
        assert u.allclose(found, minutes * u.min, rtol=0, atol=1 * u.min)
