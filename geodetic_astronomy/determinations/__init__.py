"""Latitude, longitude, azimuth, star places and constants from observations."""

__all__: list[str] = []
