"""Random numbers from a state that the caller owns, so that a kernel repeats exactly anywhere."""

import numpy as np

from .arrays import Bits
from .compiling import inline


@inline
def _draw(state: Bits) -> np.uint64:
    """32 random bits: the high half of Knuth's 64-bit linear congruential generator."""
    state[0] = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return state[0] >> np.uint64(32)


@inline
def below(state: Bits, limit: int) -> int:
    return np.int64((_draw(state) * np.uint64(limit)) >> np.uint64(32))  # type: ignore[return-value]


@inline
def uniform(state: Bits) -> float:
    """A number strictly between 0 and 1."""
    return (float(_draw(state)) + 0.5) / 2.0**32
