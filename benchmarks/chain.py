"""Stars to the horizon, against astropy."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import nullcontext

import astropy.units as u
import numpy as np
from astropy.coordinates import AltAz, EarthLocation, SkyCoord, angular_separation
from astropy.coordinates.erfa_astrom import ErfaAstromInterpolator, erfa_astrom
from astropy.time import Time

from benchmarks._measure import Cost, Row, costs
from geodetic_astronomy.frames import Horizon

SITE = EarthLocation(lat=44.8 * u.deg, lon=20.5 * u.deg, height=250 * u.m)
START = 2458909.25  # 2020-03-01 18:00 UTC


def random_stars(count: int) -> SkyCoord:
    """Spread stars evenly over the sky."""
    rng = np.random.default_rng(0)
    ra, sine = rng.uniform(0, 360, count), rng.uniform(-1, 1, count)
    return SkyCoord(ra, np.degrees(np.arcsin(sine)), unit=u.deg)


def _reduction(stars: SkyCoord, days: object, frame: type, interpolate: bool = False) -> Callable:
    def work() -> tuple[u.Quantity, u.Quantity]:
        with erfa_astrom.set(ErfaAstromInterpolator(300 * u.s)) if interpolate else nullcontext():
            seen = stars.transform_to(frame(obstime=Time(START, days, format="jd"), location=SITE))
            return seen.az, seen.alt

    return work


def _against_astropy(
    work: str, stars: SkyCoord, days: object, target: str, interpolate: bool = False
) -> Row:
    ours, theirs = costs(
        _reduction(stars, days, Horizon), _reduction(stars, days, AltAz, interpolate)
    )
    apart = angular_separation(*ours.result, *theirs.result).max().to_value(u.mas)
    peer = "astropy, interpolating" if interpolate else "astropy"
    ratio = theirs.seconds / ours.seconds
    return Row(work, peer, ours, theirs, ratio, target, f"{apart:.2g} mas", apart < 1)


def chain() -> Iterator[Row]:
    """Many stars, many instants, and one of each."""
    star = SkyCoord(279.2 * u.deg, 38.8 * u.deg)
    for frame in (Horizon, AltAz):  # reads the IERS tables
        _reduction(star, 0.0, frame)()
    yield _against_astropy("10⁶ stars, one instant", random_stars(10**6), 0.0, "≥ 3")
    yield _against_astropy("10⁵ instants over a year", star, np.linspace(0, 365, 10**5), "≥ 30")
    night = np.linspace(0, 0.4, 10**5)
    yield _against_astropy("10⁵ instants in a night", star, night, "≥ 1.5", interpolate=True)
    yield _against_astropy("one star, one instant", star, 0.0, "≥ 1")
    yield _against_astropy("100 instants over 45 years", star, np.linspace(-16500, 0, 100), "")


def scaling() -> Iterator[Row]:
    """Ten times the stars."""
    small, large = costs(*(_reduction(random_stars(n), 0.0, Horizon) for n in (10**6, 10**7)))
    yield Row(
        "10⁷ stars: times the time",
        "10⁶ stars",
        large,
        small,
        large.seconds / small.seconds,
        "≤ 12",
    )
    data = Cost(np.nan, 4 * 8 * 10**7, None)
    ratio = (large.memory + data.memory / 2) / data.memory
    yield Row("10⁷ stars: times the memory", "input and output", large, data, ratio, "≤ 3")


def start_up() -> Iterator[Row]:
    """Time the import, in a new process."""
    program = """
from time import process_time as now
start = now(); import astropy.coordinates
middle = now(); import geodetic_astronomy
print(now() - middle, middle - start)"""
    runs = [subprocess.check_output([sys.executable, "-c", program]).split() for _ in range(7)]
    ours, theirs = (Cost(best, np.nan, None) for best in np.array(runs, dtype=float).min(axis=0))
    yield Row(
        "import: part added",
        "astropy.coordinates",
        ours,
        theirs,
        ours.seconds / theirs.seconds,
        "≤ 0.2",
    )
