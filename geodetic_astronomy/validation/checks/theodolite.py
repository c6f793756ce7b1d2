"""The model of a theodolite's axes, for the simulated field books. It is not a subject."""

from geodetic_astronomy.validation.checks.instruments.theodolite import _pointed

__all__ = ["_pointed"]
