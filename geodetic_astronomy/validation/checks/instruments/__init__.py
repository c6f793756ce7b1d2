"""The checks of `geodetic_astronomy.instruments`."""
