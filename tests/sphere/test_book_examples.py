"""The books' worked examples on the sphere, to their own rounding.

Where a book has a misprint the recomputed value stands, and a comment gives the printed one.
"""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle

from geodetic_astronomy.sphere.conventions import (
    arc_to_time,
    azimuth_from_north,
    azimuth_from_south,
    complement,
    time_to_arc,
)
from geodetic_astronomy.sphere.coordinates import (
    horizon_to_hour_angle,
    hour_angle,
    hour_angle_to_horizon,
    right_ascension,
    sidereal_time_at_hour_angle,
)
from geodetic_astronomy.sphere.daily_motion import parallactic_angle, parallactic_angle_from_horizon
from geodetic_astronomy.sphere.short_ephemerides import (
    greatest_altitude_hour_angle_first_order,
    near_meridian_ephemeris_series,
    near_prime_vertical_ephemeris_first_order,
    pole_star_ephemeris_first_order,
    semidiurnal_arc_change_first_order,
)
from geodetic_astronomy.sphere.special_positions import (
    almucantar_crossings,
    culminations,
    greatest_elongations,
    prime_vertical_crossings,
    rising_and_setting,
    visibility,
)
from geodetic_astronomy.sphere.triangles import solve_right_triangle, solve_triangle

BELGRADE = Angle("44d48.2m")
OFFSETS = time_to_arc(np.arange(-30, 31, 10) * u.min)


def A(text):
    return Angle(text.split() if " " in text else text)


def agree(found, printed, tolerance):
    difference = Angle(u.Quantity(found, u.deg) - A(printed)).wrap_at("180d")
    assert np.shape(difference) == A(printed).shape
    assert np.all(np.abs(difference) <= Angle(tolerance)), difference.to(u.arcsec)


def times_agree(ra, passages, east, west, tolerance="0h0m4s"):
    agree(sidereal_time_at_hour_angle(A(ra), passages.east.ha), east, tolerance)
    agree(sidereal_time_at_hour_angle(A(ra), passages.west.ha), west, tolerance)


def settings_agree(found, from_south, zenith_distance, tolerance):
    agree(azimuth_from_south(found.az), from_south, tolerance)
    agree(complement(found.alt), zenith_distance, tolerance)


def hms(hours, minutes, seconds):
    return hours * u.h + minutes * u.min + seconds * u.s


def test_sevarlic_1():
    assert abs(arc_to_time(A("125d43m52.63s")) - hms(8, 22, 55.5086)) < 0.0001 * u.s


def test_sevarlic_2():
    agree(time_to_arc(hms(8, 22, 55.5086)), "125d43m52.63s", "0.005s")


def test_sevarlic_3():
    radians = time_to_arc(arc_to_time(A("5d23m45.83s"))).radian
    assert radians == pytest.approx(0.094179081, abs=1e-9)


def test_sevarlic_4():
    agree(time_to_arc(arc_to_time(0.094179081 * u.rad)), "5d23m45.83s", "0.005s")


def test_laska_1():
    agree(time_to_arc(hms(15, 57, 15.117)), "239d18m46.75s", "0.01s")


def test_kulikov_app5_1():
    found = time_to_arc([0.13, 0.77, 0.81, 0.0024] * u.d)
    agree(found, "3h07m12s 18h28m48s 19h26m24s 0h03m27.36s", "0h0m0.005s")  # printed 19h26m42s


@pytest.mark.parametrize(
    ("printed", "tolerance"),
    [("44d44m34s 73d15m12s 92d15m15s", "1s"), ("44d44m34.4s 73d15m12.8s", "0.5s")],
    ids=["sevarlic-5", "kulikov-2-9"],
)
def test_three_sides(printed, tolerance):
    triangle = solve_triangle(a=A("43d04m30s"), b=A("68d17m20s"), c=A("75d48m10s")).first
    agree(triangle[3:][: len(A(printed))], printed, tolerance)


def test_kulikov_2_8():
    # The book puts the right angle at A, so its a and c are exchanged here.
    first, second = solve_right_triangle(c=A("83d04m25s"), b=A("142d17m10s"))
    agree([first.A, first.B, first.a], "95d23m25s 141d57m38s 98d46m07s", "4s")  # printed 93d46m07s
    assert np.isnan(second.a)


def test_sevarlic_6():
    ha = hour_angle(A("10h06.3m"), A("4h30m 10h30m 15h30m 21h30m"))
    settings_agree(
        hour_angle_to_horizon(ha, A("12d09.5m"), BELGRADE),
        "265d23.7m 10d40.0m 92d25.2m 169d28.3m",
        "77d17.5m 33d02.2m 75d03.4m 122d26.8m",  # printed 147d33.2m
        "0.2m",
    )


def pointing(from_south, zenith_distance):
    return azimuth_from_north(A(from_south)), complement(A(zenith_distance), inverse=True)


def test_sevarlic_7():
    found = horizon_to_hour_angle(*pointing("96d10.0m", "45d20.0m"), BELGRADE)
    agree(found, "57d49m09.1s 33d20m17.7s", "0.1s")  # printed 57d49.8m, 33d20.0m


def test_sevarlic_8():
    found = horizon_to_hour_angle(*pointing("29d10.7m", "27d57.8m"), BELGRADE)
    agree(found, "14d01.5m 19d23.1m", "0.15m")
    agree(right_ascension(found.ha, A("15h10m")), "14h13.9m", "0h0m4s")


def test_laska_4():
    az = azimuth_from_north(A("202d04m15s"))
    found = horizon_to_hour_angle(az, A("16d11m44s"), A("52d30m16s"))
    agree(found, "213d56m02.22s 49d43m46s", "1s")


def test_sevarlic_9():
    found = rising_and_setting(A("-9d14.4m 38d44.8m"), BELGRADE)
    agree(found.west.ha, "80d42.1m 142d50.7m", "0.15m")
    times_agree("15h14.9m 18h35.6m", found, "9h52.1m 9h04.2m", "20h37.7m 4h07.0m")
    agree(azimuth_from_south(found.east.az), "283d04.7m 208d06.3m", "0.15m")
    agree(azimuth_from_south(found.west.az), "76d55.3m 151d53.7m", "0.15m")


def test_kulikov_4_23():
    found = rising_and_setting(A("17d41.6m"), A("55d42.0m"))
    agree(found.west.ha, "7h51m32s", "0h0m2s")
    times_agree("13h45m02s", found, "5h53m30s", "21h36m33.7s", "0h0m2s")  # the second is illegible


def test_kulikov_4_t1():
    # For a star on the equator, seen from the equator, the hour angle is the zenith distance.
    setting = rising_and_setting(0 * u.deg, 0 * u.deg, altitude=[-35, -51] * u.arcmin).west
    assert np.cos(setting.ha).value == pytest.approx([-0.0102, -0.0148], abs=0.00005)


def test_laska_25():
    star = A("16d17m52s"), A("49d50m")
    arc = rising_and_setting(*star).west.ha
    change = semidiurnal_arc_change_first_order(*star, 35 * u.arcmin)
    agree(arc, "110d16m00s", "5s")  # printed 110d15m02s
    assert np.log10(arc_to_time(change).value) == pytest.approx(2.38213, abs=5e-5)  # 2.27206
    times = sidereal_time_at_hour_angle(A("4h29m53.7s"), [-1, 1] * (arc + change))
    agree(times, "21h04m49s 11h54m59s", "0h0m0.5s")


def test_kulikov_4_19():
    found = visibility(A("56d19m 28d52m -0d20m -50d30m"), A("55d42m"))
    assert found.circumpolar.tolist() == [True, False, False, False]
    assert found.rises_and_sets.tolist() == [False, True, True, False]
    assert found.never_rises.tolist() == [False, False, False, True]


def test_sevarlic_10():
    upper, _ = culminations(A("-5d08.1m 12d09.5m 52d19.8m 45d08.4m"), BELGRADE)
    settings_agree(upper, "0d 0d 180d 180d", "49d56.3m 32d38.7m 7d31.6m 0d20.2m", "0.05m")
    lower = culminations(A("52d19.8m"), BELGRADE).lower
    settings_agree(lower, "180d", "82d52.0m", "0.05m")
    agree(sidereal_time_at_hour_angle(A("17h29.6m"), lower.ha), "5h29.6m", "0h0m3s")


def test_kulikov_4_20():
    upper, lower = culminations(A("64d34.0m"), A("60d48m"))
    settings_agree(upper, "180d", "3d46m", "0.5m")
    settings_agree(lower, "180d", "54d38m", "0.5m")
    agree(sidereal_time_at_hour_angle(A("14h03.3m"), lower.ha), "2h03.3m", "0.5m")


def test_sevarlic_11():
    found = prime_vertical_crossings(A("28d34.6m 9d41.7m"), BELGRADE)
    agree(found.west.ha, "56d44.4m 80d05.7m", "0.5m")
    settings_agree(found.west, "90d 90d", "47d15m 76d10m", "0.5m")
    times_agree("5h23.8m 21h42.3m", found, "1h36.8m 16h21.9m", "9h10.8m 3h02.7m")


def test_kulikov_4_21():
    found = prime_vertical_crossings(A("28d08.5m"), A("50d27.2m"))
    agree(found.west.ha, "4h15m10s", "0h0m1s")
    times_agree("7h42m27s", found, "3h27m17s", "11h57m37s", "0h0m1s")


def test_sevarlic_12():
    found = greatest_elongations(A("60d02.0m"), BELGRADE)
    agree(found.west.ha, "55d03.9m", "0.5m")
    settings_agree(found.east, "224d45m", "35d34m", "0.5m")
    settings_agree(found.west, "135d15m", "35d34m", "0.5m")
    times_agree("1h23.2m", found, "21h42.9m", "5h03.5m")


def test_kulikov_4_22():
    agree(complement(greatest_elongations(A("59d59.5m"), A("50d27.2m")).east.alt), "27d04.3m", "1m")


def test_sevarlic_13():
    found = parallactic_angle_from_horizon(*pointing("92d27m50s", "75d05m20s"), BELGRADE)
    agree(found, "46d29m00s", "10s")


def test_sevarlic_14():
    ha = hour_angle(A("10h06.3m"), A("15h30m10s"))
    agree([ha, parallactic_angle(ha, A("12d09.5m"), BELGRADE)], "80d58m 46d29m", "0.5m")


def test_sevarlic_15():
    found = almucantar_crossings(A("56d19.4m 24d53.0m"), BELGRADE, 60 * u.deg)
    agree(found.west.ha, "2h58.8m 1h51.1m", "0h0m4s")
    times_agree("0h38.3m 17h13.4m", found, "21h39.5m 15h22.3m", "3h37.1m 19h04.5m")  # 3h73.1m


def test_sevarlic_16():
    east, west = almucantar_crossings(A("56d19.4m 24d53.0m"), BELGRADE, 60 * u.deg)
    settings_agree(east, "231d17m 302d17m", "30d 30d", "0.6m")
    settings_agree(west, "128d43m 57d43m", "30d 30d", "0.6m")
    agree(west.parallactic_angle, "93d19m 41d24m", "0.6m")


def test_sevarlic_17():
    ha = hour_angle(A("1h56.4m"), A("21h16m") + 2 * OFFSETS)
    settings_agree(
        pole_star_ephemeris_first_order(ha, A("89d05.0m"), BELGRADE),
        "181d17m 181d17m 181d15m 181d13m 181d11m 181d08m 181d04m",
        "45d07m 45d02m 44d58m 44d53m 44d49m 44d44m 44d40m",
        "0.7m",
    )


def test_sevarlic_18():
    star = A("28d34.6m"), BELGRADE
    east, west = prime_vertical_crossings(*star)
    settings_agree(
        near_prime_vertical_ephemeris_first_order(east.ha + OFFSETS, *star),
        "264d43m 266d29m 268d14m 270d00m 271d46m 273d31m 275d17m",
        "52d34m 50d48m 49d01m 47d15m 45d29m 43d42m 41d56m",
        "0.7m",
    )
    settings_agree(
        near_prime_vertical_ephemeris_first_order(west.ha + OFFSETS, *star),
        "84d43m 86d29m 88d14m 90d00m 91d46m 93d31m 95d17m",
        "41d56m 43d42m 45d29m 47d15m 49d01m 50d48m 52d34m",
        "0.7m",
    )


def test_sevarlic_19():
    settings_agree(
        near_meridian_ephemeris_series(OFFSETS, A("19d23.1m"), BELGRADE),
        "343d31m 349d01m 354d30m 0d00m 5d30m 10d59m 16d29m",
        "26d11m 25d45m 25d30m 25d25m 25d30m 25d45m 26d11m",
        "0.7m",
    )


def test_the_factor_of_sevarlic_equation_156():
    ha = greatest_altitude_hour_angle_first_order(0 * u.deg, 45 * u.deg, 1 * u.arcsec / u.h)
    assert 10 + np.log10(arc_to_time(ha).value) == pytest.approx(9.4059, abs=5e-5)
