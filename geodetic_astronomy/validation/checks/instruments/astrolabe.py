"""The prismatic astrolabe, against rays traced through its prism."""

import astropy.units as u
import erfa
import numpy as np
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.instruments import astrolabe
from geodetic_astronomy.validation._check import Errors, check
from geodetic_astronomy.validation._oracles import rad, turn
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation.checks._meridian_model import root, small

_ORACLE = "rays traced through the prism in three dimensions"
_SIXTY = np.pi / 3


def _refracted(ray: Floats, normal: Floats, ratio: Floats) -> Floats:
    """Snell's law at a face whose normal points the way that the light goes."""
    along = erfa.sxp(ratio, ray - erfa.sxp(erfa.pdp(ray, normal), normal))
    return along + erfa.sxp(np.sqrt(1 - erfa.pdp(along, along)), normal)


def _images(
    alt: Floats,
    az: Floats = 0.0,
    *,
    b: Floats = _SIXTY,
    c: Floats = _SIXTY,
    n: Floats = 1.52,
    roll: Floats = 0.0,
    pitch: Floats = 0.0,
) -> list[Floats]:
    """Give the directions in which the direct and the mercury image are seen; x is forward."""
    turned = erfa.rx(roll, erfa.ry(pitch, np.eye(3)))
    # The outward normals of the faces.
    upper, lower, back = (erfa.rxp(turned, erfa.s2c(0, x)) for x in (b, -c, np.pi))
    images = []
    for height, entry, mirror in ((alt, upper, lower), (-alt, lower, upper)):
        ray = _refracted(-erfa.s2c(az, height), -entry, 1 / n)
        ray = ray - erfa.sxp(2 * erfa.pdp(ray, mirror), mirror)
        images.append(-_refracted(ray, back, n))
    return images


def _meeting(az: Floats = 0.0, up: Floats = (0.0, 0.0, 1.0), **prism: Floats) -> Floats:
    """Give the altitude at which the two images stand level."""
    return root(lambda alt: erfa.pdp(np.subtract(*_images(alt, az, **prism)), up), _SIXTY)


@check(astrolabe.prism_image_separation, oracle=_ORACLE, domain="60° ± 1°", bound=1 * u.uas)
def image_separation(sample: Sample) -> Quantity:
    alt = 60 * u.deg + small(sample, 1 * u.deg)
    direct, mercury = (erfa.c2s(each)[1] for each in _images(rad(alt)))
    return astrolabe.prism_image_separation(alt) - (mercury - direct) * u.rad


def _any_prism(
    sample: Sample, limit: Quantity
) -> tuple[Quantity, Quantity, Floats, Floats, Floats]:
    """Draw prisms and their pitch; give A, B − C, n, the altitude and the incidence."""
    b, c = (_SIXTY + rad(small(sample, limit)) for _ in range(2))
    n, pitch = sample.uniform(1.45, 1.7), rad(small(sample, 1 * u.deg))
    alt = _meeting(b=b, c=c, n=n, pitch=pitch)
    incidence = erfa.c2s(_images(alt, b=b, c=c, n=n, pitch=pitch)[0])[1] - pitch
    return (np.pi - b - c) * u.rad, (b - c) * u.rad, n, alt * u.rad, incidence * u.rad


@check(
    astrolabe.prism_working_altitude,
    oracle=_ORACLE,
    domain="back angles of 60° ± 2°, n from 1.45 to 1.7, the prism pitched by up to 1°",
    bound=1 * u.uas,
)
def working_altitude(sample: Sample) -> Quantity:
    a, asymmetry, n, alt, incidence = _any_prism(sample, 2 * u.deg)
    return astrolabe.prism_working_altitude(a, n, asymmetry=asymmetry, incidence=incidence) - alt


@check(
    astrolabe.prism_working_altitude_first_order,
    oracle=_ORACLE,
    domain="back angles of 60° ± 20″, n from 1.45 to 1.7, the prism pitched by up to 1°",
    bound=10 * u.mas,
    kind="approximation",
)
def working_altitude_first_order(sample: Sample) -> Errors:
    a, _, n, alt, incidence = _any_prism(sample, 20 * u.arcsec)
    errors = astrolabe.prism_working_altitude_first_order(a, n) - alt
    return Errors(errors, incidence.to(u.deg), "incidence")


@check(
    astrolabe.prism_dispersion,
    oracle=_ORACLE,
    domain="back angles of 60° ± 1′, Δn to 0.02",
    bound=1.5 * u.uas,
    kind="approximation",
)
def dispersion(sample: Sample) -> Errors:
    b, c = (_SIXTY + rad(small(sample, 1 * u.arcmin)) for _ in range(2))
    change = sample.uniform(0, 0.02)
    red, blue = (erfa.c2s(_images(_SIXTY, b=b, c=c, n=n)[0])[1] for n in (1.52, 1.52 + change))
    found = astrolabe.prism_dispersion((np.pi - b - c) * u.rad, c * u.rad, change)
    return Errors(found - (blue - red) * u.rad, found, "length of the spectrum")


@check(astrolabe.prism_azimuth_shift, oracle=_ORACLE, domain="offsets to 2°", bound=1 * u.uas)
def azimuth_offset(sample: Sample) -> Quantity:
    offset = small(sample, 2 * u.deg)
    return astrolabe.prism_azimuth_shift(offset) - (_meeting(rad(offset)) - _SIXTY) * u.rad


@check(
    astrolabe.prism_roll_shift,
    oracle=_ORACLE,
    domain="rolls to 2°",
    bound={"horizon": 1 * u.uas, "edge": 1 * u.uas},
)
def roll(sample: Sample, level_with: str) -> Quantity:
    b = small(sample, 2 * u.deg)
    up = erfa.rxp(erfa.rx(rad(b) * (level_with == "edge"), np.eye(3)), [0.0, 0, 1])
    shift = (_meeting(up=up, roll=rad(b)) - _SIXTY) * u.rad
    return astrolabe.prism_roll_shift(b, level_with=level_with) - shift


@check(
    astrolabe.prism_roll_shift_blazhko,
    oracle=f"{_ORACLE}, the images level with the horizon",
    domain="rolls to 10′",
    bound=0.42 * u.arcsec,
    kind="approximation",
)
def roll_blazhko(sample: Sample) -> Errors:
    b = small(sample, 10 * u.arcmin)
    shift = (_meeting(roll=rad(b)) - _SIXTY) * u.rad
    return Errors(astrolabe.prism_roll_shift_blazhko(b) - shift, b, "roll")


@check(
    astrolabe.meridian_reading_from_compass,
    oracle="a circle turned by erfa.rz",
    domain="any orientation, magnetic declinations to 60°",
    bound=1 * u.uas,
)
def compass(sample: Sample) -> Quantity:
    circle, needle = erfa.rz(rad(sample.longitudes()), np.eye(3)), small(sample, 60 * u.deg)
    magnetic, true = (erfa.c2s(erfa.rxp(circle, erfa.s2c(az, 0)))[0] for az in (rad(needle), 0))
    return turn(astrolabe.meridian_reading_from_compass(magnetic * u.rad, needle) - true * u.rad)
