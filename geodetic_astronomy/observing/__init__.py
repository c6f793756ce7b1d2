"""Where a star, the Sun, the Moon or a planet is seen at an instant."""

__all__: list[str] = []
