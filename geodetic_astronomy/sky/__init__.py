"""Stars, the Sun, the Moon and the planets."""

__all__: list[str] = []
