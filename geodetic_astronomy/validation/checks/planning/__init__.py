"""The checks of `geodetic_astronomy.planning`."""
