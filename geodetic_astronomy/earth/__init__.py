"""The Earth's figure, orientation and vertical."""

__all__: list[str] = []
