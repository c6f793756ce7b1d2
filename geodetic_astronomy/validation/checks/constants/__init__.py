"""The checks of `geodetic_astronomy.constants`."""
