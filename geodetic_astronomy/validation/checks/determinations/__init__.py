"""The checks of `geodetic_astronomy.determinations`."""
