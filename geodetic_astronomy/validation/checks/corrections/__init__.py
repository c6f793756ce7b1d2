"""The checks of `geodetic_astronomy.corrections`."""
