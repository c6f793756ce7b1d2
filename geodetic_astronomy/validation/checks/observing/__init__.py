"""The checks of `geodetic_astronomy.observing`."""
