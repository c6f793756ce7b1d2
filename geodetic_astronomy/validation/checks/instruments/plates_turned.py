"""The scale of a turned plate, pixels counted from one, and reference stars that have moved."""

import astropy.units as u
import erfa
import numpy as np
from astropy.table import Table
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.fieldbook.reduction import reduce_fieldbook
from geodetic_astronomy.instruments.plates import fit_plate
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import miss
from geodetic_astronomy.validation._sample import Sample

_CENTRE = np.radians([40.0, -62.0])
#: In millimetres.
_FOCAL_LENGTH = 3440.0


def _field(sample: Sample) -> tuple[Floats, Floats]:
    return erfa.tpsts(*np.radians(sample.rng.uniform(-1, 1, (2, 10))), *_CENTRE)


def _measures(ra: Floats, dec: Floats) -> tuple[Floats, Floats]:
    xi, eta = erfa.tpxes(ra, dec, *_CENTRE)
    turned = _FOCAL_LENGTH * (xi + 1j * eta) * np.exp(0.6j)
    return turned.real + 80, turned.imag + 70


@check(
    fit_plate,
    oracle="erfa.tpxes",
    domain="a plate turned by 34°: its scale over 1°, and its WCS with the first pixel at 1",
    bound=10 * u.uas,
)
def scale_and_pixels(sample: Sample) -> Quantity:
    ra, dec = _field(sample)
    x, y = _measures(ra, dec)
    plate = fit_plate(x * u.mm, y * u.mm, ra * u.rad, dec * u.rad, *_CENTRE * u.rad)
    by_wcs = plate.to_wcs(origin=1).all_pix2world(x, y, 1) * u.deg
    scale = (plate.constants.scale * _FOCAL_LENGTH * u.mm).to_value(u.rad)
    return np.append(miss(by_wcs, erfa.s2c(ra, dec)), (scale - 1) * u.deg)


@check(
    reduce_fieldbook,
    oracle="erfa.pmpx and tpxes",
    domain="a plate of 1950 with reference stars of J2000 that move by up to 0.3″ a year",
    bound=10 * u.uas,
)
def moving_reference_stars(sample: Sample) -> Quantity:
    (ra, dec), (east, north) = _field(sample), sample.rng.uniform(-200, 200, (2, 10))
    motion = east * erfa.DMAS2R / np.cos(dec), north * erfa.DMAS2R
    then = erfa.pmpx(ra, dec, *motion, 0, 0, -50, np.zeros(3))
    x, y = _measures(*erfa.c2s(then))
    known = {"ra": np.degrees(ra), "dec": np.degrees(dec), "pm_ra_cosdec": east, "pm_dec": north}
    columns = {name: np.ma.array(each, mask=np.arange(10) == 9) for name, each in known.items()}
    meta = {"method": "plate", "centre_ra": 40, "centre_dec": -62, "epoch": "J2000"}
    meta["plate_time"] = "1950-01-01 00:00"
    found = reduce_fieldbook(
        Table({"target": list("abcdefghij"), "x": x, "y": y} | columns, meta=meta)
    )
    return miss((found["j.ra"].value, found["j.dec"].value), then[9])
