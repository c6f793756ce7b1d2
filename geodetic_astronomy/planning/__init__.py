"""Event times, observing programmes and almanac pages."""

__all__: list[str] = []
