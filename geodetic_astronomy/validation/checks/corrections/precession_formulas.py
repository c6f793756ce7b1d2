"""The rates of precession, its series, and the variations of the old catalogues."""

from collections.abc import Callable

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import FK4NoETerms
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.corrections import annual_precession as annual
from geodetic_astronomy.corrections import variations
from geodetic_astronomy.corrections.precession_rates import (
    mean_obliquity_bessel,
    precession_elements_newcomb,
    precession_rates,
    precession_rates_bessel,
)
from geodetic_astronomy.corrections.space_motion import CatalogueEntry
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import (
    angles,
    jd,
    miss,
    rad,
    rotation_between,
    turn,
    unit_vector,
)
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation._sky_errors import moved

_RATE, _ROUNDING = u.rad / u.yr, 10 * u.uas / u.yr
_DECLINATION = "declination (°)"


def _later(time: Time, years: Floats) -> tuple[Floats, Floats]:
    return time.jd1, time.jd2 + years * erfa.DJY


def _between(time: Time, years: Floats, matrix: Callable[..., Floats] = erfa.pmat06) -> Floats:
    return erfa.rxr(matrix(*_later(time, years)), erfa.tr(matrix(*jd(time))))


def _newcomb(start: Time, end: Time) -> Floats:
    axes = FK4NoETerms([0, 90, 0] * u.deg, [0, 0, 90] * u.deg, equinox=start)
    return axes.transform_to(FK4NoETerms(equinox=end)).cartesian.xyz.value


def _speeds(place_after: Callable[[float], Floats], years: float = 0.01) -> Quantity:
    before, after = (Quantity(angles(place_after(side * years))) for side in (-1, 1))
    return turn(after - before) / (2 * years * u.yr)


def _on_the_sky(difference: Quantity, lat: Quantity) -> Quantity:
    return np.hypot(difference[0] * np.cos(lat), difference[1])


def _spin(time: Time, matrix: Callable[..., Floats]) -> Quantity:
    """Give the angular velocity of a moving frame on its own axes."""
    after, before = (erfa.rm2v(_between(time, side * 0.5, matrix)) for side in (1, -1))
    return (after - before).T * _RATE


@check(
    precession_rates,
    oracle="the turning of astropy's FK4NoETerms, or erfa.prec76",
    domain="m and n, 1700-2100",
    bound={"newcomb": _ROUNDING, "iau1976": _ROUNDING},
)
def m_and_n(sample: Sample, system: str) -> Quantity:
    sample.size = 12
    time = sample.times(1700, 2100)
    if system == "newcomb":
        turns = np.array([_newcomb(each - 0.5 * u.yr, each + 0.5 * u.yr) for each in time])
        _, n, m = erfa.rm2v(turns).T * np.array([[1], [1], [-1]])
    else:
        zeta, z, n = erfa.prec76(*_later(time, -0.5), *_later(time, 0.5))
        m = zeta + z
    return Quantity(precession_rates(time, constant_system=system)[:2]) - [m, n] * _RATE


@check(
    precession_rates,
    oracle="the turning of erfa.pmat06 and erfa.ecm06",
    domain="all the rates, 1700-2100",
    bound=_ROUNDING,
    note="The IAU 2006 matrix and obliquity are ERFA's.",
)
def rates_today(sample: Sample) -> Quantity:
    time = sample.times(1700, 2100)
    (tilt, n, back), (x, y, general) = _spin(time, erfa.pmat06), _spin(time, erfa.ecm06)
    ours, epsilon = precession_rates(time), erfa.obl06(*jd(time))
    node = ours.ecliptic_node
    return Quantity(
        [
            ours.m + back,
            ours.n - n,
            ours.general + general,
            ours.obliquity_rate - x + tilt,
            ours.ecliptic_rotation * np.cos(node) - x,
            ours.ecliptic_rotation * np.sin(node) - y,
            ours.planetary - y / np.sin(epsilon),
            ours.lunisolar + general - y / np.tan(epsilon),
            ours.precessional_constant - 2 * n / np.sin(2 * epsilon),
        ]
    )


@check(
    precession_rates_bessel,
    oracle="the turning of erfa.pmat06",
    domain="m and n, 1750-1900",
    bound=31 * u.mas / u.yr,
    kind="model",
)
def bessel_against_today(sample: Sample) -> Errors:
    time = sample.times(1750, 1900)
    (_, n, back), ours = _spin(time, erfa.pmat06), precession_rates_bessel(time)
    return Errors(Quantity([ours.m + back, ours.n - n]), time.jyear, "year")


@check(
    mean_obliquity_bessel,
    oracle="erfa.obl06",
    domain="1750-1900",
    bound=3.7 * u.arcsec,
    kind="model",
)
def bessel_obliquity(sample: Sample) -> Errors:
    time = sample.times(1750, 1900)
    return Errors(mean_obliquity_bessel(time) - erfa.obl06(*jd(time)) * u.rad, time.jyear, "year")


@check(
    precession_elements_newcomb,
    oracle="astropy FK4NoETerms",
    domain="from B1850 to 1750-1950, by way of the equator and of the ecliptic",
    bound=10 * u.mas,
    kind="approximation",
)
def newcomb_elements(sample: Sample) -> Errors:
    sample.size = 15
    time, start = sample.times(1750, 1950), Time("B1850")
    epsilon, fixed, lunisolar, planetary, general, pi, node = map(
        rad, precession_elements_newcomb(time)
    )
    ecliptic = erfa.rx(84451.68 * erfa.DAS2R, np.eye(3))
    one = erfa.rz(planetary, erfa.rx(-fixed, erfa.rz(-lunisolar, ecliptic)))
    other = erfa.rx(-epsilon, erfa.rz(-node - general, erfa.rx(pi, erfa.rz(node, ecliptic))))
    expected = np.array([_newcomb(start, each) for each in time])
    return Errors(rotation_between(np.array([one, other]), expected), time.jyear, "year")


@check(
    annual.annual_precession,
    oracle="differences of erfa.pmat76",
    domain="|δ| < 89°, 1900-2100",
    bound=_ROUNDING,
)
def equatorial_rates(sample: Sample) -> Quantity:
    star, time = sample.sky(89), sample.times(1900, 2100)
    ours = annual.annual_precession(*star, *precession_rates(time, constant_system="iau1976")[:2])
    expected = _speeds(
        lambda years: erfa.rxp(_between(time, years, erfa.pmat76), unit_vector(*star))
    )
    return _on_the_sky(Quantity(ours) - expected, star[1])


@check(
    annual.annual_lunisolar_precession,
    oracle="a turn about the pole of the ecliptic",
    domain="|δ| < 89°",
    bound=_ROUNDING,
)
def lunisolar_rates(sample: Sample) -> Quantity:
    star, obliquity, speed = sample.sky(89), sample.uniform(22, 25) * u.deg, 2.4e-4
    pole = unit_vector(270 * u.deg, 90 * u.deg - obliquity)
    ours = annual.annual_lunisolar_precession(*star, speed * _RATE, obliquity)
    expected = _speeds(lambda years: erfa.trxp(erfa.rv2m(pole * speed * years), unit_vector(*star)))
    return _on_the_sky(Quantity(ours) - expected, star[1])


@check(
    annual.annual_precession_ecliptic,
    oracle="differences of erfa.ecm06",
    domain="|β| < 89°, 1700-2100",
    bound=_ROUNDING,
)
def ecliptic_rates(sample: Sample) -> Quantity:
    star, time = sample.sky(89), sample.times(1700, 2100)
    rates = precession_rates(time)
    ours = annual.annual_precession_ecliptic(
        *star, rates.general, rates.ecliptic_rotation, rates.ecliptic_node
    )
    expected = _speeds(
        lambda years: erfa.rxp(_between(time, years, erfa.ecm06), unit_vector(*star))
    )
    return _on_the_sky(Quantity(ours) - expected, star[1])


@check(
    annual.annual_planetary_precession,
    oracle="the pole of erfa.ecm06 moving past a fixed equator",
    domain="|β| < 89°, 1700-2100",
    bound=_ROUNDING,
)
def planetary_rates(sample: Sample) -> Quantity:
    star, time = sample.sky(89), sample.times(1700, 2100)
    rates, fixed = precession_rates(time), erfa.trxp(erfa.ecm06(*jd(time)), unit_vector(*star))

    def place_after(years: float) -> Floats:
        z = erfa.ecm06(*_later(time, years))[:, 2]
        x = erfa.pn(erfa.pxp(erfa.pmat06(*jd(time))[:, 2], z))[1]
        return erfa.rxp(np.stack([x, erfa.pxp(z, x), z], axis=1), fixed)

    ecliptic = rates.ecliptic_rotation, rates.ecliptic_node, erfa.obl06(*jd(time)) * u.rad
    ours = annual.annual_planetary_precession(*star, *ecliptic)
    return _on_the_sky(Quantity(ours) - _speeds(place_after), star[1])


@check(
    annual.precess_mid_epoch,
    oracle="erfa.pmat06",
    domain="|δ| < 80°, 50 years either way",
    bound=0.32 * u.arcsec,
    kind="approximation",
)
def mid_epoch(sample: Sample) -> Errors:
    star, time, years = sample.sky(80), sample.times(1800, 2000), sample.rng.choice([-50, 50], 500)
    m, n = precession_rates(time + years / 2 * u.yr)[:2]
    expected = erfa.rxp(_between(time, years), unit_vector(*star))
    errors = miss(annual.precess_mid_epoch(*star, years * u.yr, m, n), expected)
    return Errors(errors, star[1].value, _DECLINATION)


@check(
    variations.precess_series,
    oracle="erfa.pmat06 and erfa.pmpx",
    domain="|δ| < 80°; first order over 5 years, second over 25, third over 50; "
    "moving: third order over 10 years at up to 1″ a year",
    bound={
        "first": 0.27 * u.arcsec,
        "second": 68 * u.mas,
        "third": 11 * u.mas,
        "moving": 54 * u.mas,
    },
    kind="approximation",
)
def taylor(sample: Sample, case: str) -> Errors:
    order, span = {"first": (1, 5), "second": (2, 25), "third": (3, 50), "moving": (3, 10)}[case]
    start, years = sample.times(1800, 2000), sample.rng.choice([-span, span], 500)
    east, north = (sample.uniform(-0.7, 0.7) * (case == "moving") * u.arcsec / u.yr for _ in "en")
    star = CatalogueEntry(*sample.sky(80), east, north)
    ours = variations.precess_series(
        star.ra, star.dec, start, start + years * u.yr, order=order, pm_ra_cosdec=east, pm_dec=north
    )
    errors = miss(ours, erfa.rxp(_between(start, years), moved(star, years)))
    return Errors(errors, star.dec.value, _DECLINATION)


@check(
    variations.apply_variations,
    oracle="erfa.pmat06 and erfa.pmpx",
    domain="|δ| < 80°, up to 11″ a year; 5 or 50 years either way",
    bound={"5_years": 0.0033 * u.mas, "50_years": 13 * u.mas},
    kind="approximation",
    also=[variations.catalogue_variations],
)
def by_variations(sample: Sample, span: str) -> Errors:
    star, start = sample.stars(80), sample.times(1800, 2000)
    years = sample.rng.choice([-1, 1], 500) * int(span.partition("_")[0])
    terms = variations.catalogue_variations(star, start)
    ours = variations.apply_variations(star.ra, star.dec, years * u.yr, terms)
    errors = miss(ours, erfa.rxp(_between(start, years), moved(star, years)))
    return Errors(errors, star.dec.value, _DECLINATION)


@check(
    variations.proper_motion_from_variations,
    oracle="differences of erfa.pmat76 and erfa.pmpx",
    domain="|δ| < 89°, up to 11″ a year",
    bound=_ROUNDING,
)
def motion_in_the_variations(sample: Sample) -> Quantity:
    star, time = sample.stars(89), sample.times(1900, 2100)
    yearly = _speeds(lambda years: erfa.rxp(_between(time, years, erfa.pmat76), moved(star, years)))
    m, n = precession_rates(time, constant_system="iau1976")[:2]
    ours = variations.proper_motion_from_variations(star.ra, star.dec, yearly[0], yearly[1], m, n)
    return Quantity(ours) - Quantity([star.pm_ra_cosdec, star.pm_dec])
