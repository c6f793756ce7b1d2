"""The short nutation series, and nutation to the first order."""

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy.corrections import nutation_series as series
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import jd, rad, rotation_between, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation._sky_errors import shift_errors

_YEARS = "1850-2050"


def _arguments(time: Time) -> Quantity:
    t = (time.jyear - 2000) / 100
    moon = erfa.faf03(t) + erfa.faom03(t)
    return [erfa.faom03(t), moon - erfa.fad03(t), moon] * u.rad


def _against_1980(time: Time, nutation: tuple[Quantity, Quantity], component: str) -> Errors:
    which = int(component == "obliquity")
    return Errors(nutation[which] - erfa.nut80(*jd(time))[which] * u.rad, time.jyear, "year")


@check(
    series.nutation_arguments,
    oracle="erfa.faom03, erfa.faf03 and erfa.fad03",
    domain=_YEARS,
    bound=9.4 * u.arcsec,
    kind="model",
)
def arguments(sample: Sample) -> Errors:
    time = sample.times(1850, 2050)
    error = turn(Quantity(series.nutation_arguments(time)) - _arguments(time))
    return Errors(error, time.jyear, "year")


@check(
    series.nutation_principal_term,
    oracle="erfa.nut80",
    domain=_YEARS,
    bound={"longitude": 2.4 * u.arcsec, "obliquity": 1 * u.arcsec},
    kind="model",
)
def principal_term(sample: Sample, component: str) -> Errors:
    time = sample.times(1850, 2050)
    return _against_1980(time, series.nutation_principal_term(_arguments(time)[0]), component)


@check(
    series.nutation_newcomb,
    oracle="erfa.nut80",
    domain=_YEARS,
    bound={"longitude": 0.46 * u.arcsec, "obliquity": 97 * u.mas},
    kind="model",
)
def newcomb(sample: Sample, component: str) -> Errors:
    time = sample.times(1850, 2050)
    return _against_1980(time, series.nutation_newcomb(*_arguments(time), epoch=time), component)


@check(
    series.nutation_ogrizovic,
    oracle="erfa.nut80",
    domain=_YEARS,
    bound={"longitude": 0.56 * u.arcsec, "obliquity": 0.21 * u.arcsec},
    kind="approximation",
)
def ogrizovic(sample: Sample, component: str) -> Errors:
    time = sample.times(1850, 2050)
    return _against_1980(time, series.nutation_ogrizovic(*_arguments(time)), component)


@check(
    series.nutation_laska,
    oracle="erfa.nut80",
    domain=_YEARS,
    bound={"longitude": 0.89 * u.arcsec, "obliquity": 0.3 * u.arcsec},
    kind="model",
)
def laska(sample: Sample, component: str) -> Errors:
    time = sample.times(1850, 2050)
    return _against_1980(time, series.nutation_laska(*_arguments(time)[:2]), component)


@check(
    series.nutation_ellipse,
    oracle="the pole of erfa.nutm80",
    domain=_YEARS,
    bound=1 * u.arcsec,
    kind="model",
)
def ellipse(sample: Sample) -> Errors:
    time = sample.times(1850, 2050)
    ours = series.nutation_ellipse(_arguments(time)[0], erfa.obl80(*jd(time)) * u.rad)
    pole = erfa.nutm80(*jd(time))[:, 2] * u.rad
    return Errors(np.hypot(ours.x - pole[:, 1], ours.y - pole[:, 0]), time.jyear, "year")


@check(
    series.solar_nutation,
    oracle="the Sun's torque on the equatorial bulge, integrated through a year",
    domain="obliquities of 5° to 60°",
    bound=1 * u.uas,
)
def solar_term(sample: Sample) -> Quantity:
    sample.size = 20
    obliquity, steps = sample.uniform(5, 60)[:, np.newaxis] * u.deg, 16
    longitude = np.arange(steps) * 360 / steps * u.deg
    sun = erfa.trxp(erfa.rx(rad(obliquity), np.eye(3)), unit_vector(longitude, 0 * u.deg))
    # The pole's velocity in arcseconds a tropical year, at about the true strength.
    torque = 35 * erfa.sxp(sun[..., 2], erfa.pxp(sun, [0.0, 0, 1]))
    spectrum = np.fft.rfft([torque[..., 0] / np.sin(rad(obliquity)), torque[..., 1]])
    precession = spectrum[0, :, :1].real / steps * u.arcsec / (erfa.DTY * u.d)
    periods = np.arange(1, spectrum.shape[-1])
    spectrum[..., 0], spectrum[..., 1:] = 0, spectrum[..., 1:] / (2j * np.pi * periods)
    ours = series.solar_nutation(longitude, precession, obliquity)
    return Quantity(ours) - np.fft.irfft(spectrum) * u.arcsec


def _angles(sample: Sample) -> tuple[Quantity, Quantity, Quantity]:
    dpsi, deps = sample.uniform(-19, 19) * u.arcsec, sample.uniform(-10, 10) * u.arcsec
    return dpsi, deps, sample.uniform(22, 25) * u.deg


@check(
    series.nutation_first_order,
    oracle="erfa.numat",
    domain="|δ| < 89°, Δψ within 19″, Δε within 10″",
    bound=29 * u.mas,
    kind="approximation",
)
def in_a_place(sample: Sample) -> Errors:
    star, (dpsi, deps, obliquity) = sample.sky(89), _angles(sample)
    true = erfa.rxp(erfa.numat(rad(obliquity), rad(dpsi), rad(deps)), unit_vector(*star))
    return shift_errors(*star, series.nutation_first_order(*star, dpsi, deps, obliquity), true)


@check(
    series.nutation_matrix_first_order,
    oracle="erfa.numat",
    domain="Δψ within 19″, Δε within 10″",
    bound=1.3 * u.mas,
    kind="approximation",
)
def matrix(sample: Sample) -> Errors:
    dpsi, deps, obliquity = _angles(sample)
    expected = erfa.numat(rad(obliquity), rad(dpsi), rad(deps))
    errors = rotation_between(series.nutation_matrix_first_order(dpsi, deps, obliquity), expected)
    return Errors(errors, dpsi.value, "nutation in longitude (″)")
