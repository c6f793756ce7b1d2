"""The books' worked examples on time, to their own rounding."""

import astropy.units as u
import numpy as np
import pytest
from astropy.coordinates import Angle
from astropy.time import Time

import geodetic_astronomy as ga
from geodetic_astronomy.frames import ApparentPlace
from geodetic_astronomy.time.calendars import calendar_year_length, julian_day, modified_julian_day
from geodetic_astronomy.time.civil import convert_solar_time, local_time_at
from geodetic_astronomy.time.ephemeris import delta_t_spencer_jones
from geodetic_astronomy.time.epochs import besselian_epoch, time_from_besselian_epoch
from geodetic_astronomy.time.logbook import logbook_from_time, time_from_logbook
from geodetic_astronomy.time.rotation import (
    rotation_rate,
    secular_retardation_sevarlic,
    ut2_minus_ut1_stoyko,
)
from geodetic_astronomy.time.scales import tdb_minus_tt_series
from geodetic_astronomy.time.sidereal import apparent_sidereal_time, mean_sidereal_time
from geodetic_astronomy.time.sidereal_conversion import (
    mean_to_sidereal_interval,
    mean_to_sidereal_time,
    mean_to_sidereal_time_sevarlic,
    sidereal_time_at_day_start,
    sidereal_to_mean_time,
    sidereal_to_mean_time_sevarlic,
)
from geodetic_astronomy.time.solar import equation_of_time, equation_of_time_series
from geodetic_astronomy.time.years import fictitious_year_bessel, sidereal_year, year_lengths

BELGRADE, LJUBLJANA, MOSCOW = "1h22m03.2s", "0h58m05.2s", "2h30m39.6s"


def in_seconds(value):
    """Take text such as 1h22m03s, an hour angle or a time."""
    if isinstance(value, u.Quantity) and value.unit.is_equivalent(u.s):
        return value.to_value(u.s)
    return Angle(value).hour * 3600


def agree(ours, printed, seconds):
    np.testing.assert_allclose(in_seconds(ours), in_seconds(printed), rtol=0, atol=seconds)


def cases(table):
    return [pytest.param(*row, id=name) for name, row in table.items()]


@pytest.mark.parametrize(
    ("given", "here", "there", "printed", "days"),
    cases(
        {
            "sevarlic-20": ("10h20m40.3s", BELGRADE, "0h", "8h58m37.1s", 0),
            "sevarlic-21": ("18h13m16.8s", "0h", BELGRADE, "19h35m20.0s", 0),
            "sevarlic-22": ("3h42m16.8s", BELGRADE, "-4h55m40.0s", "21h24m33.6s", -1),
            "kulikov-3-18": ("3h02m17s", "2h24m54s", "2h01m01s", "2h38m24s", 0),
            "laska-16": ("10h20m13s", "0h42m36s", "0h", "9h37m37s", 0),
        }
    ),
)
def test_another_meridian(given, here, there, printed, days):
    ours = local_time_at(Angle(given), Angle(here), Angle(there))
    agree(ours.time_of_day, printed, 1e-6)
    assert ours.days == days


def test_laska_15():
    """Lwów's time when it is 0h in Paris, Greenwich, Ferro and Kraków, all counted from Berlin."""
    others = Angle(["-0h44m14s", "-0h53m35s", "-2h04m14s", "0h26m15s"])
    ours = local_time_at(0 * u.h, others, Angle("0h42m36s")).time_of_day
    agree(ours, ["1h26m50s", "1h36m11s", "2h46m50s", "0h16m21s"], 1e-6)  # 15m21s is printed


NOON = "mean_from_noon"


@pytest.mark.parametrize(
    ("given", "source", "to", "east", "zone", "printed", "days"),
    cases(
        {
            "sevarlic-23": ("18h10m25.4s", NOON, "mean", None, None, "6h10m25.4s", 1),
            "sevarlic-24": ("16h18m14.5s", "universal", "zone", None, 2, "18h18m14.5s", 0),
            "sevarlic-25": ("14h12m13.5s", "zone", "decree", None, None, "15h12m13.5s", 0),
            "sevarlic-26": ("14h13m18.2s", "mean", NOON, None, None, "2h13m18.2s", 0),
            # The book subtracts the longitude, and gets 1h51m07.3s.
            "sevarlic-27": ("15h13m10.5s", "universal", NOON, BELGRADE, None, "4h35m13.7s", 0),
            "sevarlic-28": ("7h02m48.9s", "zone", NOON, MOSCOW, 2, "19h33m28.5s", -1),
            "sevarlic-29": ("11h24m36.7s", "decree", NOON, MOSCOW, 2, "22h55m16.3s", -1),
            "sevarlic-30": (
                "16h14m15.8s", "zone", "mean", ["1h23m40.2s", LJUBLJANA], 1,
                ["16h37m56.0s", "16h12m21.0s"], 0,
            ),
            "sevarlic-31": ("8h16m23.8s", "decree", "mean", "2h01m18.57s", 2, "7h17m42.37s", 0),
            "sevarlic-34": ("7h06m13.5s", NOON, "zone", "1h12m26.9s", 1, "18h53m46.6s", 0),
            "sevarlic-35": ("6h09m10.6s", "mean", "decree", "-5h08m15.78s", -5, "7h17m26.38s", 0),
            "sevarlic-36": ("13h15m16.8s", "universal", "decree", None, 2, "16h15m16.8s", 0),
            "kulikov-3-10": ("7h48m30.5s", "universal", "zone", None, 2, "9h48m30.5s", 0),
            "kulikov-3-11": ("22h10m30.5s", "universal", "decree", None, 2, "1h10m30.5s", 1),
            "kulikov-3-12": ("15h07m44.8s", "decree", "universal", None, 5, "9h07m44.8s", 0),
            "kulikov-3-13": ("11h24m36.7s", "decree", "mean", "3h30m10.8s", 4, "9h54m47.5s", 0),
            "kulikov-3-14-zone": ("6h10m50s", "mean", "zone", "3h42m01.4s", 4, "6h28m48.6s", 0),
            "kulikov-3-14": ("6h10m50s", "mean", "decree", "3h42m01.4s", 4, "7h28m48.6s", 0),
        }
    ),
)  # fmt: skip
def test_kinds_of_solar_time(given, source, to, east, zone, printed, days):
    site = {"longitude": None if east is None else Angle(east), "zone": zone}
    ours = convert_solar_time(Angle(given), source=source, to=to, **site)
    agree(ours.time_of_day, printed, 1e-6)
    assert np.all(ours.days == days)


@pytest.mark.parametrize(
    ("given", "source", "to", "printed"),
    cases(
        {
            "sevarlic-32": ("3h14m08.6s", "true_from_noon", "zone", "15h02m57.6s"),
            "sevarlic-33": ("15h02m57.6s", "zone", "true_from_noon", "3h14m08.6s"),
        }
    ),
)
def test_true_time_with_the_almanac(given, source, to, printed):
    site = {"longitude": Angle(BELGRADE), "zone": 1, "equation_of_time": Angle("-0h10m52.2s")}
    agree(convert_solar_time(Angle(given), source=source, to=to, **site)[0], printed, 1e-6)


def test_sevarlic_32_without_the_almanac():
    style = {"scale": "true", "day_start": "noon", "longitude": Angle(BELGRADE)}
    time = time_from_logbook("1961-03-08 3h14m08.6s", **style)
    # The book interpolates its almanac linearly, to 0.2 s.
    agree(logbook_from_time(time, scale="zone", zone=1).time_of_day, "15h02m57.6s", 0.2)


def test_kulikov_3_16():
    """The book's 7h57m39s has three faults."""
    east = Angle("4h00m10.8s")
    time = time_from_logbook("1957-10-24 8h12m25s", scale="true", longitude=east)
    agree(equation_of_time(time), 941.4 * u.s, 1)
    agree(logbook_from_time(time, scale="mean", longitude=east).time_of_day, "7h56m43.6s", 1)


def test_laska_5():
    civil = time_from_logbook(
        ["1896 May 1 15h", "1896 May 2 10h", "1896 May 2 20h", "1896 May 3 8h"]
    )
    ours = logbook_from_time(civil, day_start="noon")
    assert list(ours.day) == [1, 1, 2, 2]
    agree(ours.time_of_day, [3, 22, 8, 20] * u.h, 1e-6)


@pytest.mark.parametrize(
    ("clock", "almanac", "east", "zone", "at_midnight", "printed"),
    cases(
        {
            "sevarlic-37": (
                "20h30m46.80s",
                "11h49m08.50s",
                MOSCOW,
                None,
                "11h48m43.75s",
                "8h22m52.74s",
            ),
            "sevarlic-38": (
                "15h13m18.6s",
                "11h33m22.3s",
                BELGRADE,
                1,
                "11h33m08.82s",
                "3h11m04.28s",
            ),
            "sevarlic-39": (
                "15h13m18.6s",
                "11h33m22.3s",
                LJUBLJANA,
                1,
                "11h33m12.76s",
                "2h47m06.28s",
            ),
            "sevarlic-40": (
                "15h13m18.6s",
                "11h33m22.3s",
                ["0h", BELGRADE, LJUBLJANA],
                1,
                None,
                ["1h49m01.08s", "3h11m04.28s", "2h47m06.28s"],
            ),
            # The book applies the longitude with the wrong sign, and gets 6h34m18.93s.
            "sevarlic-45": (
                "21h",
                "11h53m05s",
                ["0h", BELGRADE],
                1,
                None,
                ["7h56m22.13s", "9h18m25.33s"],
            ),
            "kulikov-3-15": (
                "22h45m48.3s",
                "2h37m10.75s",
                "3h00m20s",
                None,
                "2h36m41.12s",
                "1h26m13.78s",
            ),
            # From Berlin's noon; the notes have −6.87 s for −7.00 s.
            "laska-13": (
                "8h20m30s",
                "14h44m56.22s",
                "0h42m36s",
                None,
                "14h44m49.22s",
                "23h06m41.44s",
            ),
        }
    ),
)
def test_to_sidereal_time(clock, almanac, east, zone, at_midnight, printed):
    agree(
        mean_to_sidereal_time(Angle(clock), Angle(almanac), Angle(east), zone=zone), printed, 0.015
    )
    if at_midnight:
        agree(sidereal_time_at_day_start(Angle(almanac), Angle(east)), at_midnight, 0.01)


@pytest.mark.parametrize(
    ("sidereal", "almanac", "east", "zone", "printed", "seconds"),
    cases(
        {
            "sevarlic-41": (
                "3h14m48.28s",
                "11h33m22.3s",
                "1h25m47.2s",
                None,
                "15h39m05.81s",
                0.015,
            ),
            "sevarlic-42": ("3h14m48.28s", "11h33m22.3s", "1h25m47.2s", 1, "15h13m18.61s", 0.015),
            "kulikov-3-17": ("8h12m30.0s", "10h34m07.9s", "2h15m", None, "21h35m11.6s", 0.1),
        }
    ),
)
def test_from_sidereal_time(sidereal, almanac, east, zone, printed, seconds):
    first, second = sidereal_to_mean_time(Angle(sidereal), Angle(almanac), Angle(east), zone=zone)
    agree(first, printed, seconds)
    assert np.isnan(second)


def test_sevarlic_42_without_the_almanac():
    skopje = {"longitude": Angle("1h25m47.2s"), "zone": 1, "constant_system": "newcomb"}
    time = time_from_logbook("1961-03-16 3h14m48.28s", scale="sidereal", **skopje)
    agree(logbook_from_time(time, scale="zone", zone=1).time_of_day, "15h13m18.61s", 0.06)


def test_laska_11():
    """The notes have −14.140 s for −14.265 s."""
    ours = sidereal_time_at_day_start(Angle("18h39m09.261s"), Angle("1h26m50.26s"))
    agree(ours, "18h38m54.996s", 0.001)


def test_laska_12():
    berlin = Angle("0h53m35s")
    noon = time_from_logbook("1896-11-01", day_start="noon", scale="mean", longitude=berlin)
    agree(apparent_sidereal_time(noon, berlin), "14h44m56.22s", 0.1)


def test_sevarlic_43():
    agree(mean_to_sidereal_time_sevarlic(12 * u.h, 6, 30), "6h33m26s", 0.5)


def test_sevarlic_44():
    """The book rounds the interval to 21h, which costs 4 s."""
    agree(sidereal_to_mean_time_sevarlic(Angle("18h"), 8, 1).first, "21h21m10s", 5)


def test_kulikov_3_t2():
    agree(mean_to_sidereal_time_sevarlic(12 * u.h, 6, 10), "5h14m", 60)


def test_kulikov_3_t3():
    """Kulikov starts from April 23 and Ševarlić from April 22: a day's gain apart."""
    agree(sidereal_to_mean_time_sevarlic(Angle("21h"), 5, 1).first, "6h27m", 240)


def test_sevarlic_table_4():
    month, day, printed = [9, 12, 3, 6], [22, 22, 23, 22], ["0h", "6h", "12h", "18h"]
    agree(mean_to_sidereal_time_sevarlic(0 * u.h, month, day), printed, 1e-6)
    agree(apparent_sidereal_time(time_from_logbook((1961, month, day))), printed, 240)


def gain(hours, inverse=False):
    return abs(mean_to_sidereal_interval(hours * u.h, inverse=inverse) - hours * u.h)


@pytest.mark.parametrize(
    ("hours", "inverse", "printed", "seconds"),
    cases(
        {
            "kulikov-3-t1": (24, False, 236.555, 5e-4),
            "kulikov-3-t1-back": (24, True, 235.91, 5e-3),
            "kulikov-app3-1": ([18, 24, 0.5, 1], True, [176.932, 235.910, 4.915, 9.830], 1e-3),
            # The rows for 19h, 22h and 23h are misprinted, and recomputed here.
            "kulikov-app4-1": (
                [6, 12, 19, 22, 23, 24, 0.5], False,
                [59.139, 118.278, 187.273, 216.842, 226.699, 236.555, 4.928], 1e-3,
            ),
            # The notes have 9.3568 s and 9.2898 s.
            "laska-9": (1, False, 9.8565, 5e-5),
            "laska-9-back": (1, True, 9.8296, 5e-5),
            "ogrizovic-1": (24, False, 236.55536, 5e-6),
        }
    ),
)  # fmt: skip
def test_reduction_of_an_interval(hours, inverse, printed, seconds):
    agree(gain(hours, inverse), printed * u.s, seconds)


def test_laska_7():
    assert mean_to_sidereal_interval(1 * u.h).value == pytest.approx(1.00273791, abs=5e-9)
    assert mean_to_sidereal_interval(1 * u.h, inverse=True).value == pytest.approx(
        0.99726957, abs=5e-9
    )
    daily_motion = mean_to_sidereal_interval(360 * u.deg) - 360 * u.deg
    assert abs(daily_motion - Angle("0d59m08.33s")) < 0.005 * u.arcsec


def test_laska_8():
    agree(mean_to_sidereal_interval(Angle("10h41m12s"), inverse=True), "10h39m26.95s", 0.01)


def test_ogrizovic_3():
    days = np.array([-730499.5, -36524.5, -0.5, 3652.5])
    t = days / 36525
    printed = 24110.54841 + 8640184.812866 * t + 0.093104 * t**2 - 6.2e-6 * t**3
    time = Time(2451545, days, format="jd", scale="ut1")
    agree(mean_sidereal_time(time, constant_system="iau1976"), printed % 86400 * u.s, 1e-6)


def test_sevarlic_table_3():
    """The table names no year, and adds terms that are rounded to 0.1 min."""
    printed = [-3.3, -13.7, -12.8, -3.9, 3.1, 2.3, -3.6, -6.2, -0.2, 10.2, 16.5, 11.0] * u.min
    recomputed = [
        -3.43,
        -13.69,
        -12.81,
        -3.97,
        2.95,
        2.24,
        -3.32,
        -5.98,
        -0.21,
        10.28,
        16.37,
        10.73,
    ]
    ours = equation_of_time_series(time_from_logbook((1961, np.arange(1, 13), 1)))
    agree(ours, printed, 0.35 * 60)
    agree(ours, recomputed * u.min, 0.6)


def test_sevarlic_eq_205():
    time = time_from_logbook((1961, [2, 5, 7, 11], [12, 15, 27, 4]))
    agree(equation_of_time(time), [-14.4, 3.8, -6.4, 16.4] * u.min, 6)


def test_laska_14():
    """His sign is mean less true."""
    year = -equation_of_time(time_from_logbook("1896-01-01 12:00") + np.arange(366) * u.d)
    extremes = year[1:-1][np.diff(np.sign(np.diff(year))) != 0]
    agree(np.append(year[0], extremes), [4, 14, -4, 6, -16] * u.min, 30)


def test_kulikov_3_t4():
    first, second = julian_day([1662, 1970], [7, 8], [1, 10], 12 * u.h)
    assert (first, second, second - first) == (2328275, 2440809, 112534)


def test_ogrizovic_4():
    assert julian_day(2000, 1, 1, 12 * u.h) == 2451545.0
    assert julian_day(2000, 1, 2) == 2451545.5
    assert modified_julian_day(julian_day(1858, 11, 17)) == 0


@pytest.mark.parametrize("within", [66, 50], ids=["kulikov-3-t5", "ogrizovic-8"])
def test_years_to_drift_a_day(within):
    julian, gregorian = (
        1 / (calendar_year_length(c).value - 365.2422) for c in ("julian", "gregorian")
    )
    assert round(julian) == 128
    assert gregorian == pytest.approx(3300, abs=within)


def test_sevarlic_eq_186():
    assert sidereal_year(365.24219878 * u.d, 50.2 * u.arcsec).value == pytest.approx(
        365.2564, abs=6e-5
    )
    assert calendar_year_length("gregorian") == 365.2425 * u.d  # 365.24258 is printed


def test_laska_6():
    """His years are Bessel's or Hansen's, and up to 2 s longer than Newcomb's."""
    ours = year_lengths(Time("J1896"))
    agree(ours.tropical - 365 * u.d, "5h48m47.8s", 2)
    agree(ours.sidereal - 365 * u.d, "6h09m10.7s", 1.5)
    # With Bessel's precession, one of his years gives the other.
    agree(sidereal_year(365.24222 * u.d, 50.2235 * u.arcsec) - 365 * u.d, "6h09m10.7s", 0.5)


def test_ogrizovic_2():
    ours = year_lengths(Time("J2000"))
    agree(u.Quantity(ours[:4]), [365.2422, 365.2564, 365.2596, 346.6201] * u.d, 5e-5 * 86400)
    assert abs(ours.platonic - 25700 * u.yr) < 100 * u.yr


def test_newcombs_precession_is_for_a_tropical_year():
    ours = year_lengths(Time("J1900"))
    agree(ours.sidereal, ours.tropical * 1296000 / (1296000 - 50.2564), 1e-4)
    agree(ours.platonic, ours.tropical * 1296000 / 50.2564, 86400)


def test_ogrizovic_5():
    agree(year_lengths(Time(2415020, format="jd", scale="tt")).tropical, 31556925.9747 * u.s, 5e-5)


def test_sevarlic_seasons():
    """A season is the time in which the Sun's right ascension gains six hours."""
    days = np.arange(380)
    time = time_from_logbook("1961-03-15") + days * u.d
    ra = np.unwrap(ga.locate("Sun", ApparentPlace(obstime=time)).ra.hour, period=24)
    starts = np.interp([24, 30, 36, 42, 48], ra, days)
    np.testing.assert_allclose(np.diff(starts), [92.8, 93.6, 89.8, 89.0], atol=0.05)


def test_ogrizovic_6():
    """The second amplitude is printed as 0.001014 s."""
    anomaly = np.arange(0, 360, 10) * u.deg
    # The perihelion of the mean orbit in 2000 was on January 4.0.
    time = Time(2451547.507 + anomaly.value / 360 * 365.2596, format="jd", scale="tt")
    amplitudes = [2 * np.mean(tdb_minus_tt_series(time) * np.sin(n * anomaly)) for n in (1, 2)]
    agree(u.Quantity(amplitudes), [0.001658, 0.000014] * u.s, 1e-8)


def test_ogrizovic_22():
    nominal, slower = rotation_rate([0, 1] * u.ms).to_value(u.prad / u.s)
    assert nominal == pytest.approx(72921151.467064, abs=1e-5, rel=0)
    assert slower - nominal == pytest.approx(-0.843994803, abs=1e-7)


def test_kulikov_3_t6():
    """The Sun's error, 1.00″ + 2.97″ T + 1.23″ T² + 0.0748 B, at 24.349 s to the arcsecond."""
    time = Time(2415020 + 36525 * np.arange(-1, 2), format="jd", scale="tt")
    ours = np.polynomial.polynomial.polyfit(
        [-1, 0, 1], delta_t_spencer_jones(time, 0 * u.arcsec).value, 2
    )
    np.testing.assert_allclose(ours, [24.349, 72.3165, 29.949], atol=5e-5, rtol=0)
    agree(np.diff(delta_t_spencer_jones(time[1], [0, 1] * u.arcsec)), 1.821 * u.s, 5e-5)


def test_sevarlic_table_7():
    """The row for 1938.5 is printed as 24.63 s."""
    time = Time([1681, 1785, 1872.5, 1900.5, 1930.5, 1938.5, 1955.5], format="jyear", scale="ut1")
    fluctuation = [-12.72, 14.84, -6.38, -15.87, -13.83, -17.51, -22.51] * u.arcsec
    printed = [-13.60, 7.80, -4.90, -4.20, 24.00, 24.74, 32.71] * u.s
    agree(delta_t_spencer_jones(time, fluctuation), printed, 0.07)


def test_sevarlic_eq_315():
    time = time_from_logbook("1956-01-01") + np.arange(366) * u.d
    lag = ut2_minus_ut1_stoyko(time)
    agree(u.Quantity([lag.max(), lag.min()]), [0.0352, -0.0281] * u.s, 5e-5)
    assert list(logbook_from_time(time[[lag.argmax(), lag.argmin()]]).month) == [5, 10]


def test_sevarlics_secular_lag():
    agree(secular_retardation_sevarlic(100 * u.yr), 16.58 * u.s, 0.005)
    agree(secular_retardation_sevarlic(-2000 * u.yr), "1h50m", 60)


def test_sevarlic_55():
    """The book is a day short, with 1961.2215."""
    assert besselian_epoch(time_from_logbook("1961-03-23 12:00")) == pytest.approx(
        1961.2243, abs=5e-5
    )


@pytest.mark.parametrize(
    ("years", "printed", "day_start"),
    cases(
        {
            "sevarlic-table-28": (
                [1925, 1950, 1960, 1962, 2000], [0.8685, 0.9235, 1.3455, 0.8299, 1.0334], 0,
            ),
            "sevarlic-table-28-before-1925": ([1900, 1910, 1924], [0.3135, 0.7355, 1.1263], 0.5),
            # These are printed as 0.8051 and 0.5377.
            "sevarlic-table-28-damaged": ([1933, 1961], [0.8061, 0.5877], 0),
        }
    ),
)  # fmt: skip
def test_start_of_the_besselian_year(years, printed, day_start):
    january_0 = julian_day(years, 1, 1) - 1 + day_start
    np.testing.assert_allclose(time_from_besselian_epoch(years).jd - january_0, printed, atol=1e-4)


@pytest.mark.parametrize(
    ("years", "printed"),
    cases(
        {
            "laska-38": (
                [1890, 1891, 1895, 1896, 1897],
                ["2h23m08.32s", "-3h25m38.96s", "-2h40m47.99s", "15h30m24.77s", "9h41m37.52s"],
            ),
            # Recomputed: 1892 is printed 30 minutes short, and the others are out by under 1 s.
            "laska-39": (
                [1892, 1893, 1894, 1898, 1899, 1900],
                [
                    "14h45m33.78s",
                    "8h56m46.51s",
                    "3h07m59.26s",
                    "3h52m50.30s",
                    "-1h55m56.93s",
                    "16h15m15.85s",
                ],
            ),
        }
    ),
)
def test_meridian_of_the_fictitious_year(years, printed):
    agree(fictitious_year_bessel(years).meridian, printed, 0.02)


def test_laskas_year_1891_begins_in_paris():
    start = fictitious_year_bessel(1891).start
    entry = logbook_from_time(start, scale="mean", day_start="noon", longitude=Angle("0h09m21s"))
    assert entry.to_string(precision=0) == "1890-12-31 03:25:39"
