"""The distribution of a fleet's available capacity, on an exact lattice of whole numbers."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wearout import _checks as check
from wearout._checks import Array
from wearout._errors import InputError

MOST_UNITS = 10_000
DUST = 1e-10  # a load this little above a capacity, relatively, is equal to it
_NEGLIGIBLE = 1e-300
Whole = NDArray[np.int64]


class Unit(NamedTuple):
    """A unit's capacity levels and their probabilities.

    ``crossings`` sums, up to any level, to the frequency of falls from above it to at or below it.
    It is None if the unit's rates are unknown.
    """

    levels: Array
    probabilities: Array
    crossings: Array | None


def as_printed(values: object) -> object:
    """Read single-precision values as the decimals that they print as, and not as their dust."""
    items = values if isinstance(values, list | tuple) else [values]
    if items and all(getattr(item, "dtype", None) == np.float32 for item in items):
        return np.asarray(values).astype(str).astype(float)
    return values


def megawatts(name: str, values: object) -> Array:
    """A column of powers. One number is a column of one."""
    return check.ages(name, as_printed([values] if np.isscalar(values) else values))


def lattice(capacities: Array) -> tuple[Whole, int, float]:
    """Whole numbers n, a step and a power of ten, such that each capacity is n step / power."""
    largest = float(capacities.max()) or 1.0
    check.require(
        "capacities", np.array(largest), 1e-100 < largest < 1e100, "must be of a usable size"
    )
    for digits in range(14):
        power = 10.0 ** (digits - math.floor(math.log10(largest)))
        whole = np.round(capacities * power)
        if np.allclose(whole, capacities * power, rtol=DUST / 10, atol=0):
            break
    else:  # no decimal step fits: round up, so that a load equal to a capacity is still served
        whole = np.ceil(capacities * power)
    step = int(np.gcd.reduce(whole.astype(np.int64))) or 1
    return whole.astype(np.int64) // step, step, power


def in_megawatts(whole: Whole, step: int, power: float) -> Array:
    """Back from the lattice, by an operation that rounds only once."""
    return np.asarray(whole * step / power if power >= 1 else whole * step * round(1 / power, 0))


def convolve(units: Sequence[Unit]) -> tuple[Array, Array, Array | None]:
    """The fleet's levels in rising order, their probabilities, and its crossings."""
    check.at_most("units", len(units), MOST_UNITS, "Merge small units.")
    whole, step, power = lattice(np.concatenate([unit.levels for unit in units]))
    shifts = np.split(whole, np.cumsum([unit.levels.size for unit in units])[:-1])
    span = sum(int(shift.max()) for shift in shifts) + 1
    alike = Counter(tuple(shift) for shift in shifts)
    sums = math.prod(math.comb(count + len(kind) - 1, count) for kind, count in alike.items())
    sparse = sums * 30 < span
    size = sums if sparse else span
    if size > (2e6 if sparse else 1e7) or size * len(units) > (1e8 if sparse else 1e10):
        raise InputError(
            f"These {len(units):,} units could make {size:,} capacity levels, which is too many. "
            "Round the capacities to a coarser step, such as whole megawatts."
        )

    timed = all(unit.crossings is not None for unit in units)
    table = np.array([[1.0], [0.0]][: 1 + timed])  # probabilities, and crossings if known
    levels, lowest = np.zeros(1, dtype=np.int64), 0
    spaces = np.empty((3, len(table), size))  # reused, since fresh memory is slow to touch
    by_size = sorted(zip(shifts, units, strict=True), key=lambda pair: pair[0].max())
    for n, (shift, unit) in enumerate(by_size):
        places: Sequence[slice | NDArray[np.intp]]
        if sparse:
            levels, where = np.unique(shift[:, None] + levels, return_inverse=True)
            places, width = list(where.reshape(shift.size, -1)), levels.size
        else:
            places = [slice(start, start + table.shape[1]) for start in shift]
            width = table.shape[1] + shift.max()
        grown = spaces[n % 2, :, :width]
        grown.fill(0)
        part = spaces[2, :, : table.shape[1]]
        for i, place in enumerate(places):
            grown[:, place] += np.multiply(table, unit.probabilities[i], out=part)
            if timed and unit.crossings is not None:
                grown[1, place] += np.multiply(table[0], unit.crossings[i], out=part[0])
        # Levels whose probability has underflowed would only slow the arithmetic.
        first = 0 if sparse else int(np.argmax(grown[0] > _NEGLIGIBLE))
        table, lowest = grown[:, first:], lowest + first
    if not sparse:
        levels = lowest + np.arange(table.shape[1])
    possible = table[0] > 0
    crossings = table[1, possible] if timed else None
    return in_megawatts(levels[possible], step, power), table[0, possible], crossings
