"""The full nutation series and the rotation to the true equator."""

import astropy.units as u
import erfa
from astropy.units import Quantity

from geodetic_astronomy.corrections.nutation import nutate, nutation_angles, nutation_matrix
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import jd, miss, rad, rotation_between, unit_vector
from geodetic_astronomy.validation._sample import Sample


@check(nutation_matrix, oracle="erfa.numat", domain="angles within 20″", bound=1 * u.uas)
def matrix(sample: Sample) -> Quantity:
    dpsi, deps = (sample.uniform(-20, 20) * u.arcsec for _ in range(2))
    obliquity = sample.uniform(22, 25) * u.deg
    expected = erfa.numat(rad(obliquity), rad(dpsi), rad(deps))
    return rotation_between(nutation_matrix(dpsi, deps, obliquity), expected)


@check(
    nutate,
    oracle="erfa.nutm80 and erfa.num06a",
    domain="the whole sky, 1700-2100, both ways",
    bound={"iau1976": 1 * u.uas, "iau2006": 1 * u.uas},
    note="The series are ERFA's.",
)
def place(sample: Sample, system: str) -> Quantity:
    (ra, dec), time = sample.sky(), sample.times(1700, 2100)
    rotation = (erfa.nutm80 if system == "iau1976" else erfa.num06a)(*jd(time))
    errors = [
        miss(
            nutate(ra, dec, time, constant_system=system, inverse=turned is erfa.trxp),
            turned(rotation, unit_vector(ra, dec)),
        )
        for turned in (erfa.rxp, erfa.trxp)
    ]
    return Quantity(errors)


@check(
    nutation_angles,
    oracle="erfa.nut06a",
    domain="1900-2000",
    bound={"longitude": 0.16 * u.arcsec, "obliquity": 0.06 * u.arcsec},
    kind="model",
    note="Woolard's Earth is rigid, and his pole is that of rotation.",
)
def woolard_against_today(sample: Sample, component: str) -> Errors:
    time, which = sample.times(1900, 2000), int(component == "obliquity")
    ours = nutation_angles(time, constant_system="newcomb")[which]
    return Errors(ours - erfa.nut06a(*jd(time))[which] * u.rad, time.jyear, "year")
