"""Events of the Sun away from the horizon, after a long wait, and at the end of an interval."""

import astropy.units as u
import erfa
import numpy as np
from astropy.coordinates import EarthLocation
from astropy.time import Time
from astropy.units import Quantity

from geodetic_astronomy._core.quantities import Floats
from geodetic_astronomy.planning.events import all_events, next_event
from geodetic_astronomy.validation._check import check
from geodetic_astronomy.validation._sample import Sample
from geodetic_astronomy.validation.checks._night import HEIGHT, Night, Seen
from geodetic_astronomy.validation.checks.planning.events import _zero

_ORACLE = "erfa.epv00, apco and atioq at the time found"
_NOTE = "Both take the Earth from erfa.epv00, and IERS-B."


def _where(night: Night) -> tuple[Time, EarthLocation]:
    return Time(night.start), EarthLocation.from_geodetic(night.longitude, night.latitude, HEIGHT)


def _sun(night: Night, time: Time, steps: Floats = (-1, 0, 1)) -> Seen:
    """Observe the Sun so many seconds after a time."""
    return night.body("Sun", (time - Time(night.start)).sec + np.array(steps))[0]


@check(
    next_event,
    oracle=_ORACLE,
    domain="the three twilights, morning and evening, at 45° N and 34° S",
    bound=0.1 * u.ms,
    note=_NOTE,
)
def twilights(sample: Sample) -> Quantity:
    errors = []
    for latitude, end, sinking in ((45, "dusk", 1), (-34, "dawn", -1)):
        night = Night(latitude, sample.rng.uniform(-180, 180), "2019-05-01T00:00:00")
        for kind, z in (("civil", 96), ("nautical", 102), ("astronomical", 108)):
            seen = _sun(night, next_event("Sun", f"{kind}_{end}", *_where(night)))
            right_way = np.sign(seen.z[2] - seen.z[0]) == sinking
            errors.append(_zero(*seen.z - np.radians(z)) if right_way else 1 * u.d)
    return Quantity(errors)


@check(
    next_event,
    oracle=_ORACLE,
    domain="the Sun in a poleward vertical at 10° N and S, which it reaches only after two months",
    bound=0.1 * u.ms,
    note=f"{_NOTE} An event that is not the first counts as a day.",
)
def after_a_wait(sample: Sample) -> Quantity:
    errors = []
    for latitude, az, start in ((10, 30, "2018-12-21"), (-10, 210, "2019-06-21")):
        night = Night(latitude, sample.rng.uniform(-180, 180), f"{start}T00:00:00")
        time = next_event("Sun", "vertical", *_where(night), az=az * u.deg)
        # The Sun first comes into this half of the vertical as its path passes the nadir.
        beyond = np.degrees(_sun(night, time, (-erfa.DAYSEC, 0)).dec) / latitude + 1
        late = _zero(*erfa.anpm(_sun(night, time).az - np.radians(az)))
        errors.append(late if beyond[0] < 0 < beyond[1] else 1 * u.d)
    return Quantity(errors)


@check(
    all_events,
    oracle=_ORACLE,
    domain="an interval from a UTC to a TT or TAI that is 0.1 s before or after a transit",
    bound=0.1 * u.ms,
    note=f"{_NOTE} A missed or invented event counts as a day.",
)
def end_in_another_scale(sample: Sample) -> Quantity:
    night = Night(45, sample.rng.uniform(-90, 90), "2019-05-01T00:00:00")
    start, site = _where(night)
    noon = next_event("Sun", "transit", start, site)
    short, long = (
        all_events("Sun", "transit", start, end, site)
        for end in (noon.tai - 0.1 * u.s, noon.tt + 0.1 * u.s)
    )
    if (len(short), len(long)) != (0, 1):
        return [1] * u.d
    return _zero(*_sun(night, long["time"][0]).ha)
