"""Field books of known truth, one for each method, simulated with ERFA and a model of the axes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import astropy.units as u
import erfa
import numpy as np
from astropy.table import Table

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.validation.checks._night import (
    HEIGHT,
    WEATHER,
    Night,
    catalogue,
    star_names,
)
from geodetic_astronomy.validation.checks.instruments.theodolite import _pointed

_ARCSEC = 1 / 3600
#: The errors of the simulated theodolite, in degrees.
COLLIMATION, AXIS_TILT, INDEX_ERROR = 12 * _ARCSEC, -7 * _ARCSEC, 8 * _ARCSEC
#: Seconds in which the sky turns by a radian.
_RADIAN = 86164.1 / (2 * np.pi)


@dataclass(frozen=True)
class Simulated:
    """A book without noise. Angles are in degrees, and ``time`` in seconds of the night."""

    night: Night
    keys: dict[str, Any]
    columns: dict[str, Floats]
    truth: dict[str, float]
    #: The column that errors of pointing enter, and by how much for each arcsecond.
    measured: str
    per_arcsec: Floats = _ARCSEC

    def table(self, errors: Floats = 0.0, **keys: Any) -> Table:
        """Write the book with errors of so many arcseconds, and with more keys or other values."""
        columns = self.columns | {
            self.measured: self.columns[self.measured] + errors * self.per_arcsec
        }
        if "time" in columns:
            timed = np.isfinite(columns["time"])
            columns["time"] = np.where(timed, self.night.stamps(np.nan_to_num(columns["time"])), "")
        meta = {"height": HEIGHT, **WEATHER} | self.keys | keys
        return Table(
            columns, meta={name: value for name, value in meta.items() if value is not None}
        )


def _station(night: Night, method: str, off: float = 0.0) -> dict[str, Any]:
    return {"method": method, "latitude": night.latitude + off, "longitude": night.longitude - off}


def _position(night: Night) -> dict[str, float]:
    return {"latitude": night.latitude, "longitude": night.longitude}


def _circle(az: Floats, z: Floats, face: Floats, level: Floats, zero: Floats) -> Floats:
    """Give the horizontal readings at which the telescope points in some directions."""
    sign, az, z = 3 - 2 * face, az * u.rad, z * u.rad
    horizontal, vertical = az + (face - 1) * 180 * u.deg, z * sign
    for _ in range(4):
        # The level's left end is the alidade's right one in face 2.
        found = _pointed(
            horizontal, vertical, COLLIMATION * u.deg, (AXIS_TILT + level * sign) * u.deg
        )
        horizontal, vertical = horizontal + az - found[0], vertical + (z - found[1]) * sign
    return (horizontal.to_value(u.deg) - zero) % 360


def azimuth(night: Night, count: int = 4, *, mark: float = 0.0, body: str = "") -> Simulated:
    """Take sets of mark, pole star, pole star, mark; or the limbs of a ``body``."""
    number, place = np.divmod(np.arange(4 * count), 4)
    face, is_mark = 1 + place // 2, place % 3 == 0
    seconds = (number * 600.0 + place * 83) * min(1, 30 / count)
    limbs: dict[str, Any] = {}
    if body:
        seen, radius = night.body(body, seconds)
        side = np.where((place + number // 2) % 2, -1, 1)
        # Of all the points of the rim, the wire touches the one that is farthest in azimuth.
        rim = np.linspace(0, np.pi, 20001)[:, np.newaxis]
        across = np.sin(seen.z) * np.cos(radius) - np.cos(seen.z) * np.sin(radius) * np.cos(rim)
        az = seen.az + side * np.max(np.arctan2(np.sin(radius) * np.sin(rim), across), axis=0)
        z = seen.z - erfa.refco(*WEATHER.values(), 0.574)[0] * np.tan(seen.z)
        limbs["limb"] = np.where(is_mark, "", np.where(side < 0, "left", "right"))
    else:
        az, z = night.stars(night.pole_star, seconds)[:2]
    level = np.round(3 * np.sin(1.0 + 2 * np.arange(4 * count)), 1) * ~is_mark
    az, z = np.where(is_mark, np.radians(mark), az), np.where(is_mark, np.pi / 2, z)
    columns = {
        "set": number + 1,
        "time": np.where(is_mark, np.nan, seconds),
        "target": np.where(is_mark, "mark", body or star_names([night.pole_star])[0]),
        **limbs,
        "face": face,
        "horizontal": _circle(az, z, face, level * _ARCSEC, mark - 180 * number / count),
        "level": level,
    }
    return Simulated(night, _station(night, "azimuth"), columns, {"azimuth": mark}, "horizontal")


def position(night: Night, count: int = 8) -> Simulated:
    """Stars round the sky at 25° to 45° from the zenith, each in both faces."""
    slots = 420.0 * np.arange(count)
    chosen = [night.nearest(135 * k, 25 + 10 * (k % 3), at, 4.5) for k, at in enumerate(slots)]
    stars, face = np.repeat(chosen, 2), np.tile([1, 2], count)
    seconds = np.repeat(slots, 2) + 97.31 * face
    z = np.degrees(night.stars(stars, seconds).z)
    reading = np.where(face == 1, z, 360 - z) + INDEX_ERROR
    columns = {"time": seconds, "target": star_names(stars), "face": face, "zenith": reading}
    return Simulated(night, _station(night, "position", 0.1), columns, _position(night), "zenith")


def equal_altitudes(night: Night, count: int = 12) -> Simulated:
    """Stars that cross a zenith distance of 30° 00′ 20″ in all four quadrants."""
    seconds, wanted = 400.0 * np.arange(count), np.radians(30 + 20 * _ARCSEC)
    turns = [40 + 90 * k + 10 * (k % 3) for k in range(count)]
    stars = np.array(
        [night.nearest(az, 30, at, 6.5) for az, at in zip(turns, seconds, strict=True)]
    )
    for _ in range(7):
        seen = night.stars(stars, seconds)
        rate = -np.cos(np.radians(night.latitude)) * np.sin(seen.az) / _RADIAN
        seconds = seconds + (wanted - seen.z) / rate
    order = np.argsort(seconds)
    columns = {"time": seconds[order], "target": star_names(stars[order])}
    keys = _station(night, "equal-altitudes", 0.1) | {"zenith": 30}
    return Simulated(night, keys, columns, _position(night), "time", erfa.DAS2R / rate[order])


def fix(night: Night, count: int = 7) -> Simulated:
    """Stars taken from a ship that makes 12 knots on a course of 60°, with the fix at the end."""
    seconds = 150.0 * np.arange(count)
    stars = [night.nearest(360 * k / count, 42, at, 3.5) for k, at in enumerate(seconds)]
    arc = np.radians(12 / 60) * (seconds - seconds[-1]) / 3600
    end = np.radians([night.latitude, night.longitude])
    latitude = end[0] + arc * np.cos(np.radians(60))
    mercator = np.arctanh(np.sin(latitude)) - np.arctanh(np.sin(end[0]))
    seen = night.stars(stars, seconds, site=(latitude, end[1] + np.tan(np.radians(60)) * mercator))
    reading = 90 - np.degrees(seen.z) + (1.76 * np.sqrt(9.0) + 1.2) / 60
    columns = {"time": seconds, "target": star_names(stars), "altitude": reading}
    keys = {"course": 60, "speed": "12 kn", "eye_height": "9 m", "index_correction": "-1.2 arcmin"}
    return Simulated(
        night, _station(night, "fix", 0.3) | keys, columns, _position(night), "altitude"
    )


def talcott(night: Night, count: int = 8) -> Simulated:
    """Pairs within 20′ of one zenith distance, with a screw whose turn is 40.02″, not 40″."""
    stars, times = [], []
    reach = 0.05 if abs(night.latitude) < 60 else 0.6
    for slot in 1500.0 * np.arange(count):
        seen = night.stars(slice(None), slot)
        meridian = seen.dec - np.radians(night.latitude)
        near = (np.abs(seen.ha) < reach) & (np.abs(meridian) > 0.03) & (np.abs(meridian) < 0.5)
        north, south = (np.flatnonzero(near & (meridian * side > 0)) for side in (1, -1))
        apart = np.abs(meridian[north, np.newaxis] + meridian[south])
        best = np.unravel_index(np.argmin(np.abs(apart - 0.002)), apart.shape)
        pair = sorted([north[best[0]], south[best[1]]], key=lambda star: -seen.ha[star])
        stars += pair
        times += list(slot - seen.ha[pair] * _RADIAN)
    rows = np.arange(2 * count)
    seconds, level = np.round(times + 15 * np.sin(rows)), np.round(0.8 * np.cos(2.0 * rows), 2)
    seen = night.stars(stars, seconds)
    x, _, up = erfa.s2c(seen.az, np.pi / 2 - seen.z).T
    z = np.abs(np.arctan2(x, up)) / erfa.DAS2R
    face = 1 + rows // 2 % 2
    turns = (z - level - np.repeat(z.reshape(-1, 2).mean(axis=1), 2)) / 40.02 * (3 - 2 * face) + 15
    columns = {"set": rows // 2 + 1, "time": seconds, "target": star_names(np.array(stars))}
    columns |= {"face": face, "micrometer": turns, "level": level}
    keys = _station(night, "talcott") | {
        "latitude": night.latitude + 0.02,
        "micrometer_value": "40 arcsec",
    }
    return Simulated(night, keys, columns, {"latitude": night.latitude}, "micrometer", 1 / 40)


def polaris_auxiliary(night: Night, count: int = 4, *, mark: float = 0.0) -> Simulated:
    """Take rounds of mark, pole star and a star near its culmination, with a stopwatch."""
    bright = np.flatnonzero(catalogue()[1] <= 4.5)
    seen = night.stars(bright, 300.0 * count)
    polewards = np.degrees(seen.dec) * np.sign(night.latitude)
    fit = (polewards > 50) & (polewards < 72) & (seen.z > 0.3) & (seen.z < 1.25)
    chosen = np.argmax(np.abs(np.cos(seen.ha)) * fit)
    number, place = np.divmod(np.arange(6 * count), 3)
    face, is_mark, elapsed = 1 + number % 2, place == 0, np.maximum(place - 1, 0) * 47.0
    stars = np.where(place == 2, bright[chosen], night.pole_star)
    az, z = night.stars(stars, 300.0 * number + elapsed)[:2]
    az, z = np.where(is_mark, np.radians(mark), az), np.where(is_mark, np.pi / 2, z)
    columns = {
        "set": number // 2 + 1,
        "target": np.where(is_mark, "mark", star_names(stars)),
        "face": face,
        "horizontal": _circle(az, z, face, 0.0, mark - 180 * (number // 2) / count),
        "elapsed": np.where(is_mark, np.nan, elapsed),
    }
    evening = night.stamps(np.array(240 * night.longitude - 43200), "D")
    keys = {"date": str(evening), "branch": "upper" if np.cos(seen.ha[chosen]) > 0 else "lower"}
    keys = _station(night, "polaris-auxiliary") | keys
    return Simulated(night, keys, columns, {"azimuth": mark}, "horizontal")


BOOKS: dict[str, Callable[..., Simulated]] = {
    "azimuth": azimuth,
    "position": position,
    "equal-altitudes": equal_altitudes,
    "fix": fix,
    "talcott": talcott,
    "polaris-auxiliary": polaris_auxiliary,
}
#: Each passes midnight at Greenwich or at the station, or both.
NIGHTS = {
    "north": Night(44.8037, 20.5133, "2024-09-18T23:50:00"),
    "south": Night(-33.9347, 18.4772, "2019-12-31T23:45:00"),
    "80N": Night(80.0, -86.0, "2021-01-10T05:30:00"),
    "80S": Night(-80.0, 120.0, "2015-05-20T15:50:00"),
    "date-line": Night(-16.8, 180.0, "2010-07-01T11:50:00"),
    "1934": Night(46.05, 14.5, "1934-06-01T23:50:00"),
    "1972": Night(35.2, -111.66, "1972-06-01T07:15:00"),
}
