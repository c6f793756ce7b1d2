"""Work on long arrays in pieces that stay in the processor's cache."""

from collections.abc import Callable, Sequence

import numpy as np

from geodetic_astronomy._core.quantities import Floats

_BLOCK = 8192


def blockwise(function: Callable[..., Sequence[Floats]], *arrays: Floats) -> list[Floats]:
    """Apply an element-by-element function to arrays that broadcast. None passes through."""
    shape = np.broadcast_shapes(*(np.shape(array) for array in arrays))
    size = int(np.prod(shape))
    if size <= _BLOCK:
        return list(function(*arrays))
    flat = [np.broadcast_to(a, shape).reshape(-1) if np.ndim(a) else a for a in arrays]
    results: list[Floats] = []
    for start in range(0, size, _BLOCK):
        part = slice(start, start + _BLOCK)
        values = function(*(array[part] if np.ndim(array) else array for array in flat))
        results = results or [None if value is None else np.empty(size) for value in values]
        for result, value in zip(results, values, strict=True):
            if result is not None:
                result[part] = value
    return [None if result is None else result.reshape(shape) for result in results]
