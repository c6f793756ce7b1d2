"""The errors and reductions of classical instruments."""

__all__: list[str] = []
