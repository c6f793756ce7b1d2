"""Timing and peak memory."""

import time
import tracemalloc
from collections.abc import Callable
from typing import Any, NamedTuple


class Cost(NamedTuple):
    """What a piece of work took, and what it gave."""

    seconds: float
    #: Bytes allocated at the peak, beyond what was there before; NaN if not measured.
    memory: float
    result: Any


class Row(NamedTuple):
    """A line of the report. The ratio is the peer's time over ours, unless the work says not."""

    work: str
    peer: str
    ours: Cost
    theirs: Cost
    ratio: float
    #: The least or greatest ratio that is aimed at, as in "≥ 3"; empty for none.
    target: str
    #: How far the answers are apart, and whether that is close enough.
    agreement: str = ""
    agrees: bool = True

    @property
    def reached(self) -> bool:
        """Whether the ratio meets the target."""
        if not self.target:
            return True
        limit = float(self.target[1:])
        return self.ratio >= limit if self.target.startswith("≥") else self.ratio <= limit


def cost(work: Callable[[], Any], *, patience: float = 3.0, memory: bool = True) -> Cost:
    """Take the best processor time of the runs that fit into ``patience`` seconds.

    The work must build its own inputs where they cache results, as astropy's `Time` does.
    """
    times: list[float] = []
    while not times or (sum(times) < patience and len(times) < 200):
        start = time.process_time()
        result = work()
        times.append(time.process_time() - start)
    peak = float("nan")
    if memory:
        tracemalloc.start()
        work()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return Cost(min(times), peak, result)
