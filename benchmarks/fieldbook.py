"""A long field book against a shorter one."""

import io
from collections.abc import Iterator

import astropy.units as u
import numpy as np
from astropy.time import Time

import geodetic_astronomy as ga
from benchmarks._measure import Row, costs
from benchmarks.chain import SITE, START

_STARS = ["Polaris", "Capella", "Pollux", "Procyon", "Regulus", "Dubhe", "Alkaid", "Mirfak"]


def _book(count: int) -> bytes:
    """Simulate zenith distances through four hours, with 1″ of noise and 1 % of blunders."""
    rng = np.random.default_rng(0)
    times = Time(Time(START, np.linspace(0, 1 / 6, count), format="jd").isot)
    names = rng.choice(_STARS, count)
    air = ga.Atmosphere(990 * u.hPa, 5 * u.deg_C, 0.5)
    errors = rng.normal(0, 1, count) + 60 * (rng.random(count) < 0.01)
    zenith = ga.observe(names, times, SITE, atmosphere=air).zen.to_value(u.deg) + errors / 3600
    lines = ["# method: position", "# latitude: 44.7", "# longitude: 20.6", "# height: 250"]
    lines += ["# pressure: 990", "# temperature: 5", "time,target,zenith"]
    lines += [f"{t},{name},{z:.7f}" for t, name, z in zip(times.isot, names, zenith, strict=True)]
    return "\n".join(lines).encode()


def fieldbook() -> Iterator[Row]:
    """Read and reduce."""
    short, long = costs(
        *(
            lambda text=text: ga.reduce_fieldbook(io.BytesIO(text))
            for text in map(_book, (10**3, 10**4))
        )
    )
    apart = abs(long.result["latitude"].value - SITE.lat).to_value(u.arcsec)
    work, ratio = "10⁴ pointings: times the time", long.seconds / short.seconds
    yield Row(work, "10³ pointings", long, short, ratio, "≤ 12", f"{apart:.2g}″", apart < 0.1)
