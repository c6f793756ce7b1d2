"""The ``geodetic-astronomy`` command. Its flags and output are public; its modules are not."""

from geodetic_astronomy.cli._main import main

__all__ = ["main"]
