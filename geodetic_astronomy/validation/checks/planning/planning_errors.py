"""The standard errors that an observing programme promises."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.planning.programmes import METHODS, Programme, observing_programme
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import rad
from geodetic_astronomy.validation._sample import Sample


def _designs(programme: Programme) -> dict[str, list[Floats]]:
    """Give the derivatives of the pointings by each result, and then by the other unknowns."""
    az, alt, phi = rad(programme.sights["az"]), rad(programme.sights["alt"]), programme.location.lat
    star, up, across = (
        erfa.s2c(*each) for each in ((az, alt), (az, alt + np.pi / 2), (az + np.pi / 2, 0.0))
    )
    # Each unknown turns the sky about an axis; x is north, y east and z the zenith.
    axes = {"latitude": [0.0, 1, 0], "longitude": erfa.s2c(0.0, rad(phi)), "azimuth": [0.0, 0, 1]}
    moved = {name: erfa.pxp(axis, star) for name, axis in axes.items()}
    rise = {name: erfa.pdp(each, up) for name, each in moved.items()}
    azimuth = {"azimuth": [erfa.pdp(moved["azimuth"], across)]}
    fix = {
        "latitude": [rise["latitude"], rise["longitude"]],
        "longitude": [rise["longitude"], rise["latitude"]],
    }
    common = np.ones(len(az))
    # Each pair has an altitude of its own.
    pairs = list(np.repeat(np.eye(len(az) // 2), 2, axis=1))
    return {
        "polaris": azimuth | {"latitude": [rise["latitude"]]},
        "meridian": {
            "latitude": [rise["latitude"], common],
            "longitude": [moved["longitude"][:, 1], moved["azimuth"][:, 1]],
        },
        "horrebow-talcott": {"latitude": [rise["latitude"], *pairs]},
        "equal-altitude": {name: [*columns, common] for name, columns in fix.items()},
        "east-west": {"longitude": [rise["longitude"], *pairs]},
        "elongation": azimuth,
        "sextant": fix,
    }[programme.method]


@check(
    observing_programme,
    oracle="the normal equations of the same sights, from small turns of the sky by erfa.pxp",
    domain="every method, an hour at 45° N or 34° S",
    bound=1e-10 * u.one,
    note="The error is relative.",
)
def standard_errors(sample: Sample) -> Quantity:
    span, errors = Time(["2019-03-01 22:00", "2019-03-01 23:00"]), []
    for number, method in enumerate(METHODS):
        site = EarthLocation.from_geodetic(sample.rng.uniform(-20, 20), (-34, 45)[number % 2])
        programme = observing_programme(method, span[0], span[1], site, count=4)
        for name, columns in _designs(programme).items():
            expected = programme.pointing_error * np.linalg.norm(np.linalg.pinv(columns)[:, 0])
            errors.append((getattr(programme, f"sigma_{name}") / expected).to(u.one) - 1)
    return Quantity(errors)
