"""The checks of `geodetic_astronomy.sphere`."""
