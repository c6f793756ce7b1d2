"""The checks of `geodetic_astronomy.earth`."""
