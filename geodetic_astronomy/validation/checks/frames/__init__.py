"""The checks of `geodetic_astronomy.frames`."""
