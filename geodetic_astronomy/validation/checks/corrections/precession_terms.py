"""The smallest terms of the rates of precession, and the torques that cause it."""

import astropy.units as u
import erfa
import numpy as np
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.constants.relations import precession_and_nutation_first_order
from geodetic_astronomy.corrections.precession_rates import precession_rates
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import jd, rad
from geodetic_astronomy.validation._sample import Sample

#: Radians a day.
_SPIN = erfa.D2PI * 1.00273781191135448


@check(
    precession_rates,
    oracle="erfa.prec76 over two days",
    domain="Lieske's m and n, 1700-2300",
    bound=1e-4 * u.uas / u.yr,
    note="So short a step leaves no trace of the cubic terms, and shows those in T².",
)
def lieskes_rates(sample: Sample) -> Quantity:
    # Whole days keep the two steps exact.
    time = Time(sample.times(1700, 2300).jd.round(), format="jd", scale="tt")
    after, before = (np.array(erfa.prec76(*jd(time), time.jd1, time.jd2 + x)) for x in (1, -1))
    zeta, z, theta = (after - before) / 2 * u.rad / u.d
    ours = precession_rates(time, constant_system="iau1976")
    return Quantity(ours[:2]) - Quantity([zeta + z, theta])


def _pole_velocity(motion: float, e: float, i: float, node: Floats, obliquity: float) -> Floats:
    """Average the torque over an ellipse and its apsides: radians a day for H = 1, by node."""
    turn = np.arange(16) * erfa.D2PI / 16
    anomaly, perigee = turn[:, np.newaxis, np.newaxis], turn[:, np.newaxis]
    r = 1 - e * np.cos(anomaly)
    true = np.arctan2(np.sqrt(1 - e**2) * np.sin(anomaly), np.cos(anomaly) - e)
    orbit = erfa.rx(i, erfa.rz(node, erfa.rx(obliquity, np.eye(3))))
    body = erfa.trxp(orbit, erfa.s2c(true + perigee, 0.0))
    # Equal steps in the eccentric anomaly take times that are as r.
    torque = erfa.sxp(body[..., 2] / r**2, erfa.pxp(body, [0.0, 0, 1]))
    return 3 * motion**2 / _SPIN * torque.mean(axis=(0, 1))


@check(
    precession_and_nutation_first_order,
    oracle="the torques of the Sun and the Moon, summed over their ellipses and the Moon's nodes",
    domain="obliquities of 5° to 60°",
    bound=1e-10 * u.one,
    note="Both take the same elements of the two orbits. The error is relative.",
)
def torques(sample: Sample) -> Quantity:
    sample.size, errors = 6, []
    node, flattening, mass = np.arange(8) * erfa.D2PI / 8, 1 / 305, 1 / 81.3
    for obliquity in sample.uniform(5, 60) * u.deg:
        tilt = rad(obliquity)
        sun = _pole_velocity(erfa.D2PI / 365.25636, 0.01675104, 0.0, node, tilt)
        moon = _pole_velocity(2.661699489e-6 * erfa.DAYSEC, 0.0549, np.radians(5.145), node, tilt)
        x, y, _ = flattening * (sun + moon * mass / (1 + mass)).T
        precession = x.mean() / np.sin(tilt) * u.rad / u.d
        nutation = 2 * np.mean(y * np.sin(node)) * 6793.5 / erfa.D2PI * u.rad
        ours = precession_and_nutation_first_order(flattening, mass, obliquity=obliquity)
        errors += [(ours[0] / precession).to(u.one) - 1, (ours[1] / nutation).to(u.one) - 1]
    return Quantity(errors)
