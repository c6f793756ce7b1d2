"""Geometry on the celestial sphere."""

__all__: list[str] = []
