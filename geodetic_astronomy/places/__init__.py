"""The chain from catalogue to observed place, and back."""

__all__: list[str] = []
