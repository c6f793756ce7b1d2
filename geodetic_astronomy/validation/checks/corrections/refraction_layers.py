"""Tabulated, curved and tilted layers of air, and the sea horizon."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.corrections.atmosphere import Atmosphere
from geodetic_astronomy.corrections.dip import (
    height_from_horizon_distance,
    horizon_dip,
    horizon_dip_blazhko,
    horizon_dip_geometric,
    horizon_dip_ray_trace,
    horizon_distance,
)
from geodetic_astronomy.corrections.refraction import refraction_ray_trace
from geodetic_astronomy.corrections.refraction_layers import (
    layer_curvature_angle,
    refraction_integral,
    refraction_share,
    tilted_layer_shift,
    tilted_layer_transit_delay,
)
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import miss, rad, turn, unit_vector
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation.checks._air import (
    EARTH,
    ZENITH_DISTANCE,
    refractivity_by_erfa,
    stepped_ray,
)

_MEAN_WEATHER = Atmosphere(1010 * u.hPa, 10 * u.deg_C)
_AT_SEA = "0-100 m, 1010 hPa, 10 °C"
_K = 60.154 * u.arcsec
_SNELL = "Snell's law on vectors, at a tilted face"


def _standard_density(metres: Floats) -> Floats:
    """Give the density of the standard atmosphere over that at sea level, at 15 °C."""
    tau = 1 - 0.0065 * np.minimum(metres, 11000) / 288.15
    power = 9.784 * 28.9644 / 8314.32 / 0.0065
    return tau ** (power - 1) * np.exp(-np.maximum(metres - 11000, 0) * power * 0.0065 / 216.65)


@check(
    refraction_integral,
    oracle="the ray equation, integrated step by step",
    domain="z ≤ 90°, the standard atmosphere at 1,000 levels",
    bound=0.0019 * u.arcsec,
    kind="approximation",
    note="The error is that of the steps between the levels, and at the top.",
)
def tabulated_profile(sample: Sample) -> Errors:
    z, air = [0, 45, 80, 88, 90] * u.deg, Atmosphere(1013.25 * u.hPa, 15 * u.deg_C)
    levels = np.append(11000 * np.linspace(0, 1, 500) ** 2, np.geomspace(11020, 80000, 500))
    profile = refractivity_by_erfa(air) * _standard_density(levels)
    expected = [stepped_ray(each, air, np.pi / 4, 0)[0] for each in rad(z)] * u.rad
    found = refraction_integral(z, levels * u.m, profile, radius=EARTH * u.m)
    return Errors(found - expected, z, ZENITH_DISTANCE)


@check(
    refraction_share,
    oracle="the density of the standard atmosphere",
    domain="0-60 km",
    bound=0.025 * u.one,
    kind="model",
)
def share(sample: Sample) -> Errors:
    metres = 60000 * sample.uniform(0, 1) ** 2
    errors = refraction_share(metres * u.m) - (1 - _standard_density(metres))
    return Errors(errors * u.one, metres / 1000 * u.km, "height")


@check(
    layer_curvature_angle,
    oracle="vector geometry",
    domain="z ≤ 90°, to 500 km along the ray",
    bound=1 * u.uas,
)
def curvature(sample: Sample) -> Quantity:
    z, path = sample.uniform(0, 89.9) * u.deg, sample.uniform(1, 500) * u.km
    across, up = path * np.sin(z), 6371 * u.km + path * np.cos(z)
    return layer_curvature_angle(z, np.hypot(across, up) - 6371 * u.km) - np.arctan2(across, up)


def _refracted(ray: Floats, normal: Floats, index: Floats) -> Floats:
    """Pass a ray through a plane face, beyond which the index is so many times less."""
    level = erfa.sxp(index, ray - erfa.sxp(erfa.pdp(ray, normal), normal))
    return level + erfa.sxp(np.sqrt(1 - erfa.pdp(level, level)), normal)


def _tilted(sample: Sample, ray: Floats) -> tuple[Floats, Quantity, Quantity]:
    """Give the observed ray once the layers are tilted, the tilt and its azimuth."""
    tilt, towards, index = sample.uniform(0, 10) * u.arcmin, sample.longitudes(), 1 + rad(_K)
    outside = _refracted(ray, np.array([0.0, 0.0, 1.0]), index)
    return _refracted(outside, unit_vector(towards, 90 * u.deg - tilt), 1 / index), tilt, towards


@check(
    tilted_layer_shift,
    oracle=_SNELL,
    domain="z from 1° to 60°, tilt to 10′",
    bound=4.4 * u.mas,
    kind="approximation",
)
def tilt_in_azimuth_and_altitude(sample: Sample) -> Errors:
    az, alt = sample.longitudes(), sample.uniform(30, 89) * u.deg
    seen, tilt, towards = _tilted(sample, unit_vector(az, alt))
    d_az, d_alt = tilted_layer_shift(az, alt, tilt, towards)
    return Errors(miss((az + d_az, alt + d_alt), seen), 90 * u.deg - alt, ZENITH_DISTANCE)


@check(
    tilted_layer_transit_delay,
    oracle=f"{_SNELL}, and erfa.ae2hd",
    domain="z ≤ 60°, |δ| ≤ 80°, both culminations, any latitude, tilt to 10′",
    bound=0.26 * u.ms,
    kind="approximation",
)
def tilt_in_transit(sample: Sample) -> Errors:
    az, alt = sample.rng.choice([0, 180], sample.size) * u.deg, sample.uniform(30, 90) * u.deg
    latitude, (seen, tilt, towards) = sample.latitudes(), _tilted(sample, unit_vector(az, alt))
    ha, dec = erfa.ae2hd(rad(az), rad(alt), rad(latitude)) * u.rad
    ahead = turn(erfa.ae2hd(*erfa.c2s(seen), rad(latitude))[0] * u.rad - ha)
    culmination = np.where(np.cos(ha) < 0, "lower", "upper")
    delay = tilted_layer_transit_delay(dec, latitude, tilt, towards, culmination=culmination)
    errors, used = delay + ahead.to_value(u.hourangle) * u.h, np.abs(dec) <= 80 * u.deg
    return Errors(errors[used], dec[used].to(u.deg), "declination")


@check(
    horizon_dip_ray_trace,
    also=[refraction_ray_trace],
    oracle="a ray sent out at this dip and integrated step by step, which must graze the sea",
    domain="1 m to 10 km high, −30 to 35 °C at the sea; the dip, and the refraction there",
    bound=10 * u.uas,
    note="Both use the constants of the standard atmosphere.",
)
def sea_horizon(sample: Sample) -> Quantity:
    sample.size, errors = 8, []
    heights, temperatures = np.geomspace(1, 1e4, 8), sample.uniform(-30, 35)
    for h, t, latitude in zip(heights, temperatures, sample.latitudes(), strict=True):
        air = Atmosphere(1013 * np.exp(-h / 7500) * u.hPa, (t - 0.0065 * h) * u.deg_C, 0.5)
        dip = horizon_dip_ray_trace(h * u.m, air, latitude=latitude)
        bending, least = stepped_ray(np.pi / 2 + rad(dip), air, rad(latitude), h)
        found = refraction_ray_trace(90 * u.deg + dip, air, latitude=latitude, height=h * u.m)
        errors += [dip * least / (2 * h), found - bending * u.rad]  # the dip goes as √h
    return Quantity(errors)


def _against_ray(found: Quantity, height: Quantity) -> Errors:
    return Errors(found - horizon_dip_ray_trace(height, _MEAN_WEATHER), height, "height")


@check(horizon_dip, bound=9 * u.arcsec, kind="model", oracle="the ray-traced dip", domain=_AT_SEA)
def dip_by_rule(sample: Sample) -> Errors:
    height = sample.uniform(0, 100) * u.m
    return _against_ray(horizon_dip(height), height)


@check(
    horizon_dip_blazhko,
    bound=48 * u.arcsec,
    kind="model",
    oracle="the ray-traced dip",
    domain=_AT_SEA,
)
def dip_by_blazhko(sample: Sample) -> Errors:
    height = sample.uniform(0, 100) * u.m
    return _against_ray(horizon_dip_blazhko(height), height)


def _tangent(sample: Sample, longest: float) -> tuple[Quantity, Quantity]:
    """Draw lengths of a tangent to the sphere, and give the heights of their ends."""
    length, radius = sample.uniform(0, longest) * u.km, 6371 * u.km
    return length, length**2 / (np.hypot(radius, length) + radius)


@check(horizon_dip_geometric, oracle="vector geometry", domain="0-40,000 km", bound=1 * u.uas)
def dip_without_air(sample: Sample) -> Quantity:
    length, height = _tangent(sample, 46000)
    return horizon_dip_geometric(height) - np.arctan2(length, 6371 * u.km)


@check(
    horizon_distance,
    also=[height_from_horizon_distance],
    oracle="the tangent to the sphere",
    domain="to 100 km away, both ways",
    bound=3.9 * u.m,
    kind="approximation",
)
def distance(sample: Sample) -> Errors:
    length, height = _tangent(sample, 100)
    errors = [horizon_distance(height) - length, height_from_horizon_distance(length) - height]
    return Errors(Quantity(errors), length, "distance")
