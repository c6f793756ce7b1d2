"""Events in time, the seasons, and the books' ways with an almanac and a star chart."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation, SkyCoord
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.earth.orientation import EarthOrientation
from geodetic_astronomy.observing.targets import observe
from geodetic_astronomy.planning.events import all_events, next_event
from geodetic_astronomy.planning.planisphere import planisphere_circle, planisphere_point
from geodetic_astronomy.planning.seasons import season_starts
from geodetic_astronomy.planning.tabulated import (
    daylight_first_order,
    interpolate_newton,
    transit_time_first_order,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import angles, jd, rad
from geodetic_astronomy.validation._sample import Sample

_SPIN = erfa.D2PI * 1.00273781191135448 / erfa.DAYSEC


def _zero(before: Floats, at: Floats, after: Floats) -> Quantity:
    """Give how late a time is, from a function a second before, at it and a second after."""
    return 2 * at / (after - before) * u.s


@check(
    next_event,
    oracle="erfa.atco13 at the time found",
    domain="stars and stations anywhere to 89°, 2019",
    bound=dict.fromkeys(("altitude", "meridian", "vertical", "elongation"), 0.1 * u.ms),
    note="The pole and UT1 − UTC are given to both.",
)
def stars(sample: Sample, kind: str) -> Quantity:
    sample.size = 100
    (ra, dec), site, az = sample.sky(89), sample.sites(89), sample.longitudes()
    height, start = sample.latitudes(60), sample.times(2019.1, 2019.105, "utc")
    events: dict[str, list[tuple[str, dict[str, Quantity]]]] = {
        "altitude": [("rise", {"altitude": height}), ("set", {"altitude": height})],
        "meridian": [("transit", {}), ("lower_transit", {})],
        "vertical": [("vertical", {"az": az}), ("prime_vertical_west", {})],
        "elongation": [("elongation_east", {}), ("elongation_west", {})],
    }
    pole, errors = (0.2 * u.arcsec, -0.4 * u.arcsec), []
    for turn, (event, options) in enumerate(events[kind]):
        with EarthOrientation(ut1_minus_utc=0.3 * u.s, pole_x=pole[0], pole_y=pole[1]).use():
            time = next_event(SkyCoord(ra, dec), event, start, site, **options)
        found = ~np.asarray(time.mask)
        place, utc = site[found], (np.asarray(part)[found] for part in jd(time))
        station = rad(place.lon), rad(place.lat), place.height.to_value(u.m), *map(rad, pole)
        star = rad(ra[found]), rad(dec[found]), 0, 0, 0, 0
        _, _, ha, delta, _, _ = erfa.atco13(*star, *utc, 0.3, *station, 0, 0, 0, 1)
        ha = ha + _SPIN * np.array([[-1], [0], [1]])
        azimuth, alt = erfa.hd2ae(ha, delta, station[1])
        misses = {
            "altitude": alt - rad(height[found]),
            "meridian": erfa.anpm(ha - turn * np.pi),
            "vertical": erfa.anpm(azimuth - (1.5 * np.pi if turn else rad(az[found]))),
            "elongation": erfa.anpm(erfa.hd2pa(ha, delta, station[1]) - (turn - 0.5) * np.pi),
        }
        errors.append(_zero(*misses[kind]))
    return np.concatenate(errors)


@check(
    all_events,
    oracle="the altitude every two minutes, then at the times found",
    domain="ten days about the start or end of a polar day, at 70° N and S",
    bound=dict.fromkeys(("Sun", "Moon"), 0.1 * u.ms),
    note="The altitudes are the chain's. A missed or invented event counts as a day.",
)
def bodies(sample: Sample, body: str) -> Quantity:
    errors = []
    for date, latitude in (("2006-05-14", 70), ("1925-01-13", -70)):
        site = EarthLocation.from_geodetic(sample.rng.uniform(0, 360), latitude)
        grid = Time(Time(date, scale="ut1").jd, np.arange(7201) / 720, format="jd", scale="ut1")
        table = all_events(body, ["rise", "set"], grid[0], grid[-1], site)
        changes = np.diff(np.sign(observe(body, grid, site).alt.deg))
        if list(table["event"]) != ["rise" if up > 0 else "set" for up in changes[changes != 0]]:
            return [1] * u.d
        around = table["time"] + [[-1], [0], [1]] * u.s
        errors.append(_zero(*observe(body, around, site).alt.rad))
    return np.concatenate(errors)


def _sun(tt: tuple[Floats, Floats]) -> Floats:
    """Give the apparent Sun in the GCRS."""
    about_sun, about_barycentre, _ = erfa.ufunc.epv00(*tt)
    delay = erfa.pm(about_sun["p"])[..., np.newaxis] / erfa.DC
    distance, way = erfa.pn(-about_sun["p"] - (about_barycentre["v"] - about_sun["v"]) * delay)
    velocity = about_barycentre["v"] / erfa.DC
    return erfa.ab(way, velocity, distance, np.sqrt(1 - erfa.pdp(velocity, velocity)))


@check(
    season_starts,
    oracle="erfa.epv00, ab, ecm06 and nut06a",
    domain="1600-2400",
    bound=2.5 * u.ms,
    note="Both take the Earth from erfa.epv00; the oracle takes TT for TDB.",
)
def seasons(sample: Sample) -> Quantity:
    sample.size = 10
    errors = []
    for quarter, time in enumerate(season_starts(sample.uniform(1600, 2400).round(), scale="tt")):
        lon = erfa.c2s(erfa.rxp(erfa.ecm06(*jd(time)), _sun(jd(time))))[0]
        errors.append(erfa.anpm(lon + erfa.nut06a(*jd(time))[0] - quarter * np.pi / 2))
    return (np.array(errors) / erfa.D2PI * u.yr).to(u.ms)


@check(interpolate_newton, oracle="the polynomial itself", domain="degree 1 to 6", bound=1 * u.uas)
def newton(sample: Sample) -> Quantity:
    errors = []
    for degree in range(1, 7):
        curve = np.polynomial.Polynomial(sample.rng.normal(size=degree + 1), domain=[0, degree])
        x = sample.uniform(0, degree)
        errors.append(interpolate_newton(curve(np.arange(degree + 1)) * u.deg, x).value - curve(x))
    return errors * u.deg


def _midnights(sample: Sample) -> Floats:
    return 2451544.5 + sample.uniform(-7000, 7000).round()


def _of_date(body: str, day: Floats, fraction: Floats) -> tuple[Floats, Floats, Floats]:
    """Give right ascension, declination and sidereal time, taking UT1 for TT."""
    vector = _sun((day, fraction)) if body == "Sun" else erfa.moon98(day, fraction)["p"]
    ra, dec = erfa.c2s(erfa.rxp(erfa.pnm00b(day, fraction), vector))
    return ra, dec, erfa.gst00b(day, fraction)


@check(
    transit_time_first_order,
    oracle="the hour angle at that time, by erfa.moon98, epv00 and gst00b",
    domain="any longitude, 1981-2019",
    bound={"Sun": 0.15 * u.s, "Moon": 35 * u.s},
    kind="approximation",
)
def transit_from_the_almanac(sample: Sample, body: str) -> Errors:
    sample.size = 150
    day, longitude = _midnights(sample), sample.longitudes()
    (ra, _, sidereal), next_ra = _of_date(body, day, 0.0), _of_date(body, day, 1.0)[0]
    rate = erfa.anpm(next_ra - ra) * u.rad / u.d
    time = transit_time_first_order(ra * u.rad, longitude, sidereal * u.rad, rate)
    ra, _, sidereal = _of_date(body, day, time.to_value(u.d))
    return Errors(erfa.anpm(sidereal + rad(longitude) - ra) / _SPIN * u.s, time, "universal time")


@check(
    daylight_first_order,
    oracle="the altitude at those times, by erfa.epv00, gst00b and hd2ae",
    domain="|φ| ≤ 60°, any longitude, 1981-2019",
    bound=1.5 * u.s,
    kind="approximation",
)
def daylight_from_the_almanac(sample: Sample) -> Errors:
    sample.size = 150
    day, latitude, east = _midnights(sample), sample.latitudes(60), sample.uniform(-0.499, 0.499)
    ra, dec, sidereal = _of_date("Sun", day, np.array([[0.0], [1.0]]))
    dec, eta = dec * u.rad, erfa.anpm(sidereal - ra + np.pi) / erfa.D2PI * u.d
    rates = (dec[1] - dec[0]) / u.d, (eta[1] - eta[0]) / u.d
    found = daylight_first_order(dec[0], latitude, 360 * east * u.deg, eta[0], *rates)
    local = Quantity([found.sunrise, found.sunset, found.sunrise + found.day_length])
    ra, dec, sidereal = _of_date("Sun", day, local.to_value(u.d) - east)
    ha = sidereal + erfa.D2PI * east - ra + _SPIN * np.array([-1, 0, 1]).reshape(3, 1, 1)
    alt = erfa.hd2ae(ha, dec, rad(latitude))[1]
    return Errors(_zero(*(alt + np.radians(50 / 60))), latitude, "latitude")


@check(
    planisphere_circle,
    also=[planisphere_point],
    oracle="points of the circle by erfa.ae2hd, projected as tan(p/2)",
    domain="any circle at any latitude, to ten radii of the equator",
    bound=dict.fromkeys(("north", "south"), 1e-10 * u.one),
)
def planisphere(sample: Sample, pole: str) -> Quantity:
    (az, alt), latitude, radius = sample.sky(), sample.latitudes(), sample.uniform(0, 180) * u.deg
    axes = erfa.ry(np.pi / 2 - rad(alt), erfa.rz(rad(az), np.eye(3)))
    on_circle = erfa.trxp(axes, erfa.s2c(rad(sample.longitudes()), np.pi / 2 - rad(radius)))
    ha, dec = erfa.ae2hd(*map(rad, angles(on_circle)), rad(latitude))
    expected = np.tan(np.pi / 4 - (dec if pole == "north" else -dec) / 2) * np.exp(1j * ha)
    point = planisphere_point(ha * u.rad, dec * u.rad, pole=pole)
    circle = planisphere_circle(az, alt, latitude, radius, pole=pole)
    errors = [
        np.abs(point.x + 1j * point.y - expected),
        np.abs(circle.x + 1j * circle.y - expected) - circle.radius,
    ]
    return np.array(errors)[:, (np.abs(expected) < 10) & (circle.radius < 10)] * u.one
