"""Words that choose a side or a limb, as signs that broadcast."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from geodetic_astronomy._core.quantities import Floats, one_of

EAST_WEST = {"east": -1, "west": 1}
NORTH_SOUTH = {"north": -1, "south": 1}
#: From the limb to the centre.
UPWARDS = {"lower": 1, "centre": 0, "upper": -1}
RIGHTWARDS = {"left": 1, "centre": 0, "right": -1}


def sign_of(words: Any, signs: Mapping[str, float], name: str) -> Floats:
    """Look up a word, or each of an array of them."""
    given = np.asarray(words, dtype=object)
    return np.reshape([signs[one_of(word, signs, name)] for word in given.flat], given.shape)
