"""Sets of small numbers as rows of 64-bit words."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from .arrays import Bits
from .compiling import inline


@inline
def bit(member: int) -> np.uint64:
    return np.uint64(1) << np.uint64(member & 63)


@inline
def has(words: Bits, member: int) -> bool:
    return bool(words[member >> 6] & bit(member))


@inline
def flip(words: Bits, member: int) -> None:
    words[member >> 6] ^= bit(member)


@inline
def lowest(word: np.uint64) -> int:
    return np.int64(trailing_zeros(word))  # type: ignore[return-value]
