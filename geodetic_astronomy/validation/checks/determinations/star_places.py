"""Relative and absolute places of stars, and the comparison of catalogues."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.determinations import star_places as relative
from geodetic_astronomy.determinations import star_places_absolute as absolute
from geodetic_astronomy.determinations import star_places_catalogues as catalogues
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import angles, jd, miss, rad, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation.checks._meridian_model import (
    ORACLE,
    Instrument,
    as_angle,
    as_time,
    coin,
    root,
    small,
)

_DAY = 86400 * u.s
_ECLIPTIC = "a point of the ecliptic, turned by erfa.rx"


@check(
    relative.bessel_n_from_pair,
    oracle=ORACLE,
    domain="polar stars of 80° to 89° at both culminations, any latitude, constants to 15″",
    bound=0.01 * u.ms,
    kind="approximation",
)
def n_from_a_pair(sample: Sample) -> Errors:
    one = Instrument.drawn(sample, 15 * u.arcsec, 45).but(c=0 * u.deg, lower=False)
    dec = np.where(coin(sample), 1, -1) * sample.uniform(80, 89) * u.deg
    polar, ra, polar_ra = (
        one.but(dec=dec, lower=coin(sample)),
        sample.longitudes(),
        sample.longitudes(),
    )
    first, second = ((x - 33 * u.s) % _DAY for x in (one.clock(ra), polar.clock(polar_ra)))
    found = relative.bessel_n_from_pair(
        ra, one.dec, first, polar_ra, dec, second, culmination=polar.culmination
    )
    return Errors(found - as_time(rad(one.bessel()[1])), dec, "declination of the polar star")


@check(
    relative.fit_bessel_constants,
    also=[relative.ra_from_transit],
    oracle=ORACLE,
    domain="10 reference and 10 new stars to |δ| = 87°, constants to 15″, a drifting clock",
    bound=0.05 * u.ms,
    kind="approximation",
)
def relative_right_ascensions(sample: Sample) -> Errors:
    sample.size, errors, decs = 20, [], []
    for latitude, middle in zip(sample.latitudes(), sample.longitudes(), strict=True):
        i, k, c = sample.rng.uniform(-15, 15, 3) * u.arcsec
        one = Instrument.drawn(sample, i, 87).but(latitude=latitude, i=i, k=k, c=c)
        ra = middle + small(sample, 45 * u.deg) - one.lower * 180 * u.deg
        readings = (one.clock(ra) * (1 - 2e-6) - sample.rng.uniform(0, 1) * _DAY) % _DAY
        known = ra[:10], one.dec[:10], readings[:10]
        fit = relative.fit_bessel_constants(
            *known, collimation=c, culmination=one.culmination[:10], fit_drift=True
        )
        elapsed = as_time(turn(as_angle(readings) - fit.clock_time).value)
        zero_point = fit.zero_point + fit.drift * elapsed
        found = relative.ra_from_transit(
            one.dec, readings, zero_point, fit.n, c, culmination=one.culmination
        )
        errors.append(as_time(turn(found - ra).value)[10:])
        decs.append(one.dec[10:])
    return Errors(Quantity(errors), Quantity(decs), "declination")


@check(
    relative.ra_from_interval,
    also=[relative.clock_rate_from_transits],
    oracle="a simulated clock",
    domain="rates to 300 s/d, found over 1 to 5 days",
    bound=1 * u.uas,
)
def right_ascensions_by_the_clock(sample: Sample) -> Quantity:
    ra, apart, change = sample.longitudes(), small(sample, 180 * u.deg), small(sample, 5 * u.arcsec)
    days, pace = sample.rng.integers(1, 6, sample.size), 1 + sample.uniform(-300, 300) / 86400
    first, other, again = (
        as_time(rad(x)) * pace - 77 * u.s
        for x in (ra, ra + apart, ra + change + days * 360 * u.deg)
    )
    rate = relative.clock_rate_from_transits(
        first % _DAY, again % _DAY, days=days, ra_change=change
    )
    return turn(relative.ra_from_interval(ra, other - first, clock_rate=rate) - ra - apart)


@check(
    absolute.fit_latitude_and_refraction,
    oracle="erfa.hd2ae and erfa.refco",
    domain="35° ≤ |φ| ≤ 85°, stars down to 15° of altitude, changing weather",
    bound=1 * u.uas,
    note="The factor of the constant of refraction is taken from the oracle's law.",
)
def latitude_and_refraction(sample: Sample) -> Quantity:
    sample.size, errors = 12, []
    a, b = erfa.refco(1000, 10, 0.5, 0.55)
    for phi in np.radians(sample.uniform(35, 85)) * np.tile([1, -1], 6):
        dec = np.sign(phi) * (np.pi / 2 - sample.uniform(0.02, abs(phi) - np.radians(15)))
        az, alt = erfa.hd2ae([[0], [np.pi]], dec, phi)
        density = sample.rng.uniform(0.95, 1.05, alt.shape)

        def factor(z: Floats, density: Floats = density) -> Floats:
            return density * (np.tan(z) + b / a * np.tan(z) ** 3)

        true = np.pi / 2 - alt
        z = root(lambda z, true=true: z + a * factor(z) - true, true)  # type: ignore[misc]
        (upper, lower), (first, second) = np.sign(phi * np.cos(az)) * z * u.rad, factor(z)
        pole = "north" if phi > 0 else "south"
        fit = absolute.fit_latitude_and_refraction(
            upper, lower, pole=pole, upper_factor=first, lower_factor=second
        )
        errors += [fit.latitude - phi * u.rad, fit.refraction_constant - a * u.rad]
    return Quantity(errors)


def _sun(
    lon: Quantity, obliquity: Quantity, lat: Quantity = 0 * u.deg
) -> tuple[Quantity, Quantity]:
    return angles(erfa.rxp(erfa.rx(-rad(obliquity), np.eye(3)), unit_vector(lon, lat)))


def _seasons(sample: Sample) -> tuple[Quantity, Quantity]:
    """Draw longitudes within 75° of an equinox, and obliquities."""
    lon = small(sample, 75 * u.deg) + coin(sample) * 180 * u.deg
    return lon, erfa.obl06(*jd(sample.times(-1000, 3000))) * u.rad


@check(
    absolute.sun_ra_from_declination,
    also=[absolute.obliquity_from_sun],
    oracle=_ECLIPTIC,
    domain="within 75° of an equinox for α, and of a solstice for ε",
    bound=1 * u.uas,
)
def sun_and_ecliptic(sample: Sample) -> Quantity:
    lon, obliquity = _seasons(sample)
    ra, dec = _sun(lon, obliquity)
    northward = _sun(lon + 1 * u.deg, obliquity)[1] > dec
    found = absolute.sun_ra_from_declination(dec, obliquity, northward=northward)
    tilt = absolute.obliquity_from_sun(*_sun(lon + 90 * u.deg, obliquity))
    return Quantity([turn(found - ra), tilt - obliquity])


@check(
    absolute.sun_ra_differential,
    also=[absolute.obliquity_differential],
    oracle=f"central differences of {_ECLIPTIC}",
    domain="within 75° of an equinox for α, and of a solstice for ε; changes to 1″",
    bound=1 * u.uas,
)
def sun_differentials(sample: Sample) -> Quantity:
    (lon, obliquity), errors = _seasons(sample), []
    step, tilt = small(sample, 1 * u.arcsec), small(sample, 1 * u.arcsec)
    for solstice in (False, True):
        at = lon + solstice * 90 * u.deg
        ahead, behind = (_sun(at + x * step, obliquity + x * tilt) for x in (0.5, -0.5))
        ra, (d_ra, d_dec) = _sun(at, obliquity)[0], turn(Quantity(ahead) - Quantity(behind))
        if solstice:
            errors.append(absolute.obliquity_differential(ra, obliquity, d_ra, d_dec) - tilt)
        else:
            errors.append(absolute.sun_ra_differential(ra, obliquity, d_dec, tilt) - d_ra)
    return Quantity(errors)


@check(
    absolute.obliquity_from_solstices,
    oracle="erfa.obl06 and erfa.hd2ae",
    domain="|φ| ≤ 66°, the tropics included",
    bound=1 * u.uas,
)
def solstices(sample: Sample) -> Quantity:
    obliquity, phi = _seasons(sample)[1], rad(sample.latitudes(66))
    az, alt = erfa.hd2ae(0, rad(_sun([[90], [270]] * u.deg, obliquity)[1]), phi)
    june, december = -np.sign(np.cos(az)) * (np.pi / 2 - alt) * u.rad
    return absolute.obliquity_from_solstices(june, december) - obliquity


@check(
    absolute.fit_equinox_and_obliquity,
    oracle=_ECLIPTIC,
    domain="24 noons; equinox, obliquity and the ephemeris's longitude wrong by up to 2″",
    bound=0.042 * u.mas,
    kind="approximation",
)
def equinox_and_obliquity(sample: Sample) -> Errors:
    sample.size, errors = 24, []
    truths, obliquity = sample.rng.uniform(-2, 2, (30, 3)) * u.arcsec, 23.44 * u.deg
    for equinox, tilt, ahead in truths:
        lon, lat = sample.longitudes(), small(sample, 1 * u.arcsec)
        ra, dec = _sun(lon + ahead, obliquity + tilt, lat)
        ephemeris = _sun(lon, obliquity, lat)
        fit = absolute.fit_equinox_and_obliquity(ra - equinox, dec, *ephemeris, obliquity)
        errors.append(Quantity([fit.d_ra - equinox, fit.d_obliquity - tilt]))
    return Errors(Quantity(errors), truths[:, :1], "error of the equinox")


@check(
    absolute.fit_ra_diurnal_term,
    oracle="simulated transits with a daily wave",
    domain="20 nights, stars 2h to 22h apart, amplitudes to 0.05 s",
    bound=0.001 * u.ms,
)
def diurnal_term(sample: Sample) -> Quantity:
    sample.size, errors = 20, []
    for apart, phase in zip(sample.uniform(30, 330) * u.deg, sample.longitudes(), strict=True):
        x, first = sample.rng.uniform(0.01, 0.05) * u.s, sample.longitudes()
        second = first + apart / 1.0027379
        t1, t2 = -x * np.cos(first + phase), as_time(rad(apart)) - x * np.cos(second + phase)
        fit = absolute.fit_ra_diurnal_term(t2 - t1, first, second)
        errors += [as_time(rad(fit.ra_difference - apart)), fit.amplitude - x]
        errors.append(x * turn(fit.phase - phase).value)
    return Quantity(errors)


@check(
    catalogues.systematic_differences,
    oracle="smooth differences put into a simulated catalogue",
    domain="20,000 stars to |δ| = 80°; waves of 0.5″ in α and δ, and 0.1″ a magnitude",
    bound=110 * u.mas,
    kind="approximation",
)
def systematic_differences(sample: Sample) -> Errors:
    sample.size = 20000
    (ra, dec), magnitude = sample.sky(80), sample.rng.uniform(2, 8, sample.size)
    d_ra = (np.sin(2 * dec) / 2 + np.cos(ra) / 2 + 0.1 * magnitude) * u.arcsec
    d_dec = (np.cos(2 * dec) / 2 + np.sin(ra) / 2) * u.arcsec
    reference = (ra + d_ra) % (360 * u.deg), dec + d_dec
    found = catalogues.systematic_differences(ra, dec, *reference, magnitude=magnitude)
    errors = Quantity(found.shift(ra, dec, magnitude)) - Quantity([d_ra, d_dec])
    return Errors(errors[:, :1000], dec[:1000], "declination")


@check(
    catalogues.weighted_mean_place,
    oracle="places balanced about the truth, by erfa.tpsts",
    domain="the whole sky, three catalogues within 2″",
    bound=1 * u.uas,
)
def compiled_place(sample: Sample) -> Quantity:
    (ra, dec), weights = sample.sky(), np.array([1, 2.5, 4])
    offsets = sample.rng.uniform(-5e-6, 5e-6, (2, sample.size, 3))
    offsets -= np.average(offsets, axis=-1, weights=weights)[..., np.newaxis]
    places = erfa.tpsts(*offsets, rad(ra)[:, np.newaxis], rad(dec)[:, np.newaxis]) * u.rad
    return miss(catalogues.weighted_mean_place(places[0], places[1], weights), unit_vector(ra, dec))
