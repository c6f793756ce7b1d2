"""Reading, reducing and reporting field books."""

__all__: list[str] = []
