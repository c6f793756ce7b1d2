"""The checks of `geodetic_astronomy.places`."""
