"""Calendars, epochs and time scales."""

__all__: list[str] = []
