"""Constant systems, ellipsoids and the relations between constants."""

__all__: list[str] = []
