"""The checks of `geodetic_astronomy.time`."""
