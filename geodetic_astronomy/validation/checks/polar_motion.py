"""The effect of polar motion on a station."""

import astropy.units as u
import erfa
from astropy.units import Quantity

from geodetic_astronomy.earth.polar_motion import instantaneous_position
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import miss, rad, unit_vector
from geodetic_astronomy.validation._sample import Sample


@check(
    instantaneous_position,
    oracle="erfa.pom00",
    domain="any station; the pole within 1″",
    bound={"forward": 1 * u.uas, "inverse": 1 * u.uas},
)
def station(sample: Sample, way: str) -> Quantity:
    (lon, lat), inverse = sample.sky(), way == "inverse"
    x, y = (sample.uniform(-1, 1) * u.arcsec for _ in range(2))
    turned = erfa.rxp if inverse else erfa.trxp
    expected = turned(erfa.pom00(rad(x), rad(y), 0.0), unit_vector(lon, lat))
    return miss(instantaneous_position(lat, lon, x, y, inverse=inverse)[::-1], expected)
