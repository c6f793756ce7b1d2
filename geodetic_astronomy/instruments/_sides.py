"""Words that choose a side or a limb, as signs that broadcast."""

from geodetic_astronomy._core.words import sign_of

__all__ = ["EAST_WEST", "NORTH_SOUTH", "RIGHTWARDS", "UPWARDS", "sign_of"]

EAST_WEST = {"east": -1, "west": 1}
NORTH_SOUTH = {"north": -1, "south": 1}
#: From the limb to the centre.
UPWARDS = {"lower": 1, "centre": 0, "upper": -1}
RIGHTWARDS = {"left": 1, "centre": 0, "right": -1}
