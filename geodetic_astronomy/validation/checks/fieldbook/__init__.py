"""The checks of `geodetic_astronomy.fieldbook`."""
