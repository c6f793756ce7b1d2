"""Field books in which a correction does not cancel, as it does in a well-planned night."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import Angle
from astropy.table import Table
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.fieldbook.reduction import reduce_fieldbook
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._oracles import rad, turn
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation.checks import _books
from geodetic_astronomy.validation.checks._meridian_model import ORACLE, Instrument, root
from geodetic_astronomy.validation.checks._night import WEATHER, Night, star_names

_SIMULATED = "books simulated with erfa.apco, atciq and atioq and a theodolite with errors"
_NOTE = "Both use Hipparcos-2 and IERS-B."
_NIGHTS = _books.NIGHTS["north"], _books.NIGHTS["south"]
_MARK, _MARK_Z = 200.0, 80.0
_AXES = {"collimation": _books.COLLIMATION * u.deg, "axis_tilt": _books.AXIS_TILT * u.deg}


def _mark(z: float, face: Floats) -> Floats:
    """Read the circle on the mark, which stands at a zenith distance in degrees."""
    return _books._circle(np.radians(_MARK), np.radians(z), face, 0.0, 0.0)


@check(
    reduce_fieldbook,
    oracle=_SIMULATED,
    domain="angles from a mark to the pole star, more of them in one face; 45° N and 34° S",
    bound=10 * u.uas,
    note=_NOTE,
)
def angles_from_the_mark(sample: Sample) -> Quantity:
    errors, face, seconds = [], np.array([1, 1, 2, 1]), 200.0 * np.arange(4)
    for night in _NIGHTS:
        seen = night.stars(night.pole_star, seconds)
        columns = {"time": seconds, "target": star_names([night.pole_star] * 4), "face": face}
        columns["angle"] = (_books._circle(seen.az, seen.z, face, 0.0, 0.0) - _mark(90, face)) % 360
        book = _books.Simulated(night, _books._station(night, "azimuth"), columns, {}, "angle")
        errors.append(reduce_fieldbook(book.table(**_AXES))["azimuth"].value - _MARK * u.deg)
    return Quantity(errors)


@check(
    reduce_fieldbook,
    oracle=_SIMULATED,
    domain="the left or the right limb alone, at 45° N and 34° S",
    bound=0.15 * u.mas,
    note=_NOTE,
)
def one_limb_of_the_sun(sample: Sample) -> Quantity:
    errors = []
    for night, limb in zip(_NIGHTS, ("left", "right"), strict=True):
        morning = Night(night.latitude, night.longitude, "2019-04-01T07:30:00")
        table = _books.azimuth(morning, 2, mark=_MARK, body="Sun").table(**_AXES)
        found = reduce_fieldbook(table[np.isin(table["limb"], ["", limb])])
        errors.append(found["azimuth"].value - _MARK * u.deg)
    return Quantity(errors)


@check(
    reduce_fieldbook,
    oracle="the mark's direction, turned to the ellipsoid's normal by erfa.ae2hd and hd2ae",
    domain="a mark 10° above the horizon, and a deflection of 10″; 45° N and 34° S",
    bound=10 * u.uas,
    note=_NOTE,
)
def laplace_azimuth(sample: Sample) -> Quantity:
    errors, (north, east) = [], np.array([6, -10]) / 3600
    for night in _NIGHTS:
        table = _books.azimuth(night, 2, mark=_MARK).table(
            geodetic_latitude=night.latitude + north, geodetic_longitude=night.longitude + east
        )
        is_mark, face = table["target"] == "mark", np.array(table["face"])
        raised = _mark(_MARK_Z, face) - _mark(90, face)
        table["horizontal"] = (table["horizontal"] + is_mark * raised) % 360
        table["zenith"] = np.where(is_mark, np.where(face == 1, _MARK_Z, 360 - _MARK_Z), np.nan)
        ha, dec = erfa.ae2hd(*np.radians([_MARK, 90 - _MARK_Z, night.latitude]))
        az, _ = erfa.hd2ae(ha + np.radians(east), dec, np.radians(night.latitude + north))
        errors.append(reduce_fieldbook(table)["geodetic_azimuth"].value - az * u.rad)
    return Quantity(errors)


@check(
    reduce_fieldbook,
    oracle="a book simulated with erfa.epv00, apco, atioq and refco",
    domain="the Sun's upper limb at 20° N, which at noon lies 10′ beyond the zenith",
    bound=1.7 * u.mas,
    note="Both use IERS-B. The book is refracted by erfa.refco.",
)
def limb_beyond_the_zenith(sample: Sample) -> Quantity:
    seconds = np.array([-7200.0, -3600, 0, 3600, 7200])
    noon, _ = Night(20, 0, "2019-05-21T12:00:00").body("Sun", np.zeros(1))
    night = Night(np.degrees(noon.dec[0]) + 0.1, -np.degrees(noon.ha[0]), "2019-05-21T12:00:00")
    (seen, radius), (a, b) = night.body("Sun", seconds), erfa.refco(*WEATHER.values(), 0.574)
    z = root(lambda z: z + a * np.tan(z) + b * np.tan(z) ** 3 - (seen.z - radius), seen.z)
    columns = {"time": seconds, "target": ["Sun"] * 5, "limb": ["upper"] * 5}
    columns["altitude"] = 90 - np.degrees(z)
    keys = _books._station(night, "fix", 0.02) | {"horizon": "bubble"}
    book = _books.Simulated(night, keys, columns, _books._position(night), "altitude")
    found = reduce_fieldbook(book.table())
    return Quantity([found[name].value - true * u.deg for name, true in book.truth.items()])


@check(
    reduce_fieldbook,
    oracle=ORACLE,
    domain="eight stars at 34° S, one below the pole; errors of the instrument up to 8″",
    bound=dict.fromkeys(("transit", "meridian-circle"), 0.18 * u.mas),
)
def transits(sample: Sample, method: str) -> Quantity:
    dec, lower = Quantity([-5, -60, 20, -80, -34, -75, 5, -50], u.deg), np.arange(8) == 3
    ra = (np.linspace(3, 5, 8) + 12 * lower) * u.hourangle
    one = Instrument(dec, -34 * u.deg, lower, *[3, 5, -8] * u.arcsec)
    hours = one.clock(ra, aberration=True).to_value(u.hour) % 24 - 300 / 3600
    meta = {"method": method, "latitude": -34, "longitude": 18.5, "date": "2020-12-20"}
    meta |= {"pole_x": 0, "pole_y": 0, "time_scale": "local-sidereal", "star_places": "apparent"}
    columns = {"target": list("abcdefgh"), "ra": ra.to(u.deg), "dec": dec}
    columns["time"] = Angle(hours, u.hourangle).to_string(sep=":", precision=7, pad=True)
    table = Table(columns | {"culmination": one.culmination}, meta=meta, masked=True)
    table.meta["collimation"] = one.c
    if method == "transit":
        table.meta["inclination"] = one.i
        found = reduce_fieldbook(table)
        expected = {"clock_correction": 300 * u.s, "azimuth_error": 5 / 15 * u.s}
        errors = [found[name].value - value for name, value in expected.items()]
        return Quantity(errors) * (15 * u.arcsec / u.s)
    new = np.isin(np.arange(8), [1, 6])
    table["role"] = np.where(new, "programme", "reference")
    table["approximate_dec"] = np.where(new, dec.value, np.nan)
    table["ra"].mask = table["dec"].mask = new
    found = reduce_fieldbook(table)
    places = Quantity([found[f"{name}.ra"].value for name in table["target"][new]])
    return turn(places - ra[new]) * np.cos(rad(dec[new]))
