"""The checks of `geodetic_astronomy.sky`."""
