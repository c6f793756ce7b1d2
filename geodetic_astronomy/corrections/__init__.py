"""The effects that displace a star, one module each."""

__all__: list[str] = []
