"""Equations of condition for one constant, from residuals in right ascension and declination."""

from typing import Any

import astropy.units as u
import numpy as np
from astropy.coordinates import Angle
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.adjustment import Groups, adjust_linear
from geodetic_astronomy._core.quantities import (
    Floats,
    angle,
    described,
    latitude_radians,
    mask_of,
    radians,
)
from geodetic_astronomy.instruments._errors import given_sigma, standard_errors
from geodetic_astronomy.instruments._meridian import series
from geodetic_astronomy.sphere.positions import EquatorialShift


def numbered(labels: Any, name: str) -> Floats:
    """Give a number to each group that a name, a number or an instant stands for."""
    if isinstance(labels, Time):
        labels = labels.jd
    if np.any(mask_of(labels)):
        raise ValueError(f"{name} must not have masked values")
    # Objects that can be compared, such as dates, serve too; a lone one labels nothing.
    values = None if hasattr(labels, "represent_as") else np.asarray(labels)
    if values is None or values.dtype.names or (values.dtype == object and not values.ndim):
        raise TypeError(f"{name} must be names or numbers; got {described(labels)}")
    return np.unique(values, return_inverse=True)[1].reshape(values.shape)


def fit_correction(
    d_ra: Quantity | None,
    d_dec: Quantity | None,
    dec: Quantity,
    shift: EquatorialShift,
    trial: Quantity,
    labels: Floats,
    sigma: Quantity | None,
    name: str,
    drift: Floats | None = None,
) -> tuple[Angle, Angle, Angle]:
    """Give the correction, its error and the residuals. ``shift`` is the effect of ``trial``.

    Each label has its own zero in each coordinate and, with ``drift``, its own slope in that.
    """
    if d_ra is None and d_dec is None:
        raise TypeError("Give d_ra, d_dec or both")
    pairs = {"d_ra": (d_ra, shift.d_ra), "d_dec": (d_dec, shift.d_dec)}
    pairs = {key: pair for key, pair in pairs.items() if pair[0] is not None}
    *values, delta, number, weights, slope = series(
        **{key: radians(given, key) for key, (given, _) in pairs.items()},
        **{
            f"the factor of {key}": (each / trial).to_value(u.one)
            for key, (_, each) in pairs.items()
        },
        dec=latitude_radians(dec, "dec"),
        labels=labels,
        sigma=given_sigma(sigma),
        time=0.0 if drift is None else drift,
    )
    axes = len(pairs)
    to_arc = np.concatenate([np.cos(delta) ** (key == "d_ra") for key in pairs])
    observed, factor = (np.concatenate(each) * to_arc for each in (values[:axes], values[axes:]))
    # About its own mean and in its own span, a label's slope is as well conditioned as its zero.
    slope = slope - (np.bincount(number, slope) / np.bincount(number))[number]
    own = np.column_stack([np.ones(len(slope)), slope / (np.max(np.abs(slope)) or 1.0)])
    groups = Groups(
        np.concatenate([number * axes + axis for axis in range(axes)]),
        np.tile(own, (axes, 1)) * to_arc[:, np.newaxis],
    )
    design, weights = factor[:, np.newaxis], np.tile(weights, axes)
    found = adjust_linear(design, observed, [name], sigma=weights, groups=groups)
    error = standard_errors(found, sigma is not None)[0]
    parts = found.values[0], error, found.residuals.reshape(axes, -1)
    correction, sigma_correction, residuals = (angle(each, u.arcsec) for each in parts)
    return correction, sigma_correction, residuals
