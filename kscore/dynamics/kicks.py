"""The noise: random kicks that depend on the seed, the step and the oscillator, and on nothing else.

A hash of those three takes the place of a generator with a state, so the loop vectorises, and splitting, copying or
sampling a run cannot change it. A kick is ±1 with probability 1/6 each, and otherwise 0: times √3, that has a
Gaussian's first five moments.
"""

# mypy: disable-error-code="operator"

from typing import Any

from numba import int32, njit, uint32, uint64

Bits = Any  # one of numba's integers, which must be cut back to 32 bits after each operation to stay narrow
SIXTH = 10923  # of 2¹⁶


@njit(inline="always")
def _scrambled(x: Bits) -> Bits:
    """SplitMix64's output function."""
    x = (x ^ (x >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    x = (x ^ (x >> uint64(27))) * uint64(0x94D049BB133111EB)
    return x ^ (x >> uint64(31))


@njit(inline="always")
def step_key(seed: Bits, step: Bits) -> Bits:
    golden = uint64(0x9E3779B97F4A7C15)
    return _scrambled(_scrambled(uint64(seed) + golden) + golden * uint64(step))


@njit
def kick_pair(key: Bits, oscillator: Bits) -> tuple[Bits, Bits]:
    """The half kicks before and after the moment that `key` stands for. The multipliers are Wellons's lowbias32."""
    x: Bits = uint32(uint32(oscillator) + uint32(key))
    x = uint32(x ^ uint32(x >> uint32(16)))
    x = uint32(x * uint32(0x7FEB352D))
    x = uint32(x ^ uint32(x >> uint32(15)))
    x = uint32(x + uint32(key >> uint64(32)))
    x = uint32(x * uint32(0x846CA68B))
    x = uint32(x ^ uint32(x >> uint32(16)))
    return _three_point(int32(x >> uint32(16))), _three_point(int32(x & uint32(0xFFFF)))


@njit
def _three_point(bits: Bits) -> Bits:
    return int32(int32(bits < SIXTH) - int32(bits >= 65536 - SIXTH))
