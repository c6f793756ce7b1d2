"""The checks of every formula against an independent oracle, and their runner."""

__all__: list[str] = []
