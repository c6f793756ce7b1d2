"""Books of a plate of fictitious stars, without noise."""

from __future__ import annotations

import zlib

import erfa
import numpy as np

from geodetic_astronomy.validation.checks._night import Night
from trials._book import Book

_FOCAL_LENGTH = 3440.0


def plate(night: Night, references: int, takes: int, *, constants: int) -> Book:
    """Measure a field of 2° with two objects, in millimetres. The night only seeds the field."""
    rng = np.random.default_rng(zlib.crc32(repr(night).encode()))
    centre = round(rng.uniform(0, 360), 3), round(rng.uniform(-85, 85), 3)
    # The reference stars surround the objects, as an observer would choose them.
    turns = np.append(np.arange(references) / max(references, 3), rng.random(2))
    radii = np.append(rng.uniform(0.3, 1, references), rng.uniform(0, 0.5, 2))
    standard = np.radians(radii) * np.exp(2j * np.pi * (turns + rng.normal(0, 0.03, len(turns))))
    ra, dec = np.degrees(erfa.tpsts(standard.real, standard.imag, *np.radians(centre)))
    image = _FOCAL_LENGTH * standard * np.exp(2j * np.pi * rng.random())
    x, y = image.real * rng.choice([-1, 1]), image.imag
    if constants == 6:
        x = x * (1 + 2e-4) + 3e-4 * y
    is_star = np.arange(references + 2) < references
    columns = {
        "target": np.array([*(f"star {k + 1}" for k in range(references)), "A", "B"]),
        "ra": np.where(is_star, ra, np.nan),
        "dec": np.where(is_star, dec, np.nan),
    }
    truth = {"A.ra": ra[-2], "A.dec": dec[-2], "B.ra": ra[-1], "B.dec": dec[-1]}
    keys = {"method": "plate", "centre_ra": centre[0], "centre_dec": centre[1]}
    keys["constants"] = constants
    if references == 2:
        keys["mirrored"] = "no" if x[0] * image.real[0] > 0 else "yes"
    gain = _FOCAL_LENGTH * erfa.DAS2R
    book = Book(night, keys, columns, truth).having(x=x + 80, y=y + 80, _x=gain, _y=gain)
    # Nothing can check an object that is measured once.
    return book.rows(np.repeat(np.arange(len(book)), np.where(is_star, takes, max(takes, 2))))
