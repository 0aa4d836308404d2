"""The distribution of a fleet's available capacity, on an exact lattice of whole numbers.

Units are added one at a time, by the recursion in Billinton and Allan (1996). Let the fleet so far
have the capacity x with the chance P(x), and let a new unit give l with the chance p_l. Then

    new P(x) = Σ_l p_l P(x - l).

Frequencies follow in the same way. A level's *crossing* is how often the capacity falls to it, less
how often it falls from it. Summed over the levels up to x, the falls between those levels cancel,
which leaves the frequency of falls from above x to x or below. Only one unit changes at a time, so
with C for the fleet's crossings and c for the unit's,

    new C(x) = Σ_l p_l C(x - l) + c_l P(x - l).

Capacities are counted in whole steps, so that 0.1 + 0.2 and 0.3 are one level and not two.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wearout import _checks as check
from wearout._checks import Array
from wearout._errors import InputError

MOST_UNITS = 10_000
LOAD_TOLERANCE = 1e-10  # a load this little above a capacity, relatively, is equal to it
_LATTICE_TOLERANCE = LOAD_TOLERANCE / 10  # well within it, so rounding never loses an equal load
_MOST_DIGITS = 14  # of the largest capacity: the sum of 10,000 such still fits a 64-bit integer
_NEGLIGIBLE = 1e-300  # a probability that is about to underflow

# A dense table holds every point of the lattice, and a sparse one only the sums that can arise.
# The sparse one is sorted after each unit, so it pays only where it is much the shorter.
_SPARSE_COST = 30
_MOST_DENSE_LEVELS = 1e7
_MOST_SPARSE_LEVELS = 2e6
_MOST_DENSE_WORK = 1e10  # levels times units
_MOST_SPARSE_WORK = 1e8

Whole = NDArray[np.int64]


class Unit(NamedTuple):
    """A unit's capacity levels, their probabilities, and their crossings if it has rates."""

    levels: Sequence[float]
    probabilities: Sequence[float]
    crossings: Sequence[float] | None


class Lattice(NamedTuple):
    """Points that are ``step`` / ``power`` apart, where ``power`` is a power of ten."""

    step: int
    power: float

    def in_megawatts(self, points: Whole) -> Array:
        """Back from the lattice, by an operation that rounds only once."""
        if self.power >= 1:
            return np.asarray(points * self.step / self.power)
        # A float cannot hold 0.1 or 0.01 exactly, but it can hold their reciprocals.
        return np.asarray(points * self.step * round(1 / self.power, 0))


class _Lookup(NamedTuple):
    """How many levels lie below each point of a dense table, from its first point on."""

    spacing: float
    first_point: int
    levels_below: Whole


class Capacity(NamedTuple):
    """A fleet's levels in rising order, their probabilities, and their crossings if known."""

    levels: Array
    probabilities: Array
    crossings: Array | None
    lookup: _Lookup | None

    def short_of(self, loads: Array) -> NDArray[np.intp]:
        """How many levels fall short of each load."""
        if self.lookup is None:
            return np.searchsorted(self.levels, loads * (1 - LOAD_TOLERANCE))
        spacing, first_point, levels_below = self.lookup  # five times as quick as a search
        with np.errstate(over="ignore"):
            points = np.ceil(loads * ((1 - LOAD_TOLERANCE) / spacing)) - first_point
        return np.asarray(levels_below[points.clip(0, levels_below.size - 1).astype(np.intp)])


class _Table(NamedTuple):
    """P and C at points of the lattice. C is empty unless every unit has crossings."""

    points: Whole
    chances: Array
    crossings: Array


Points = tuple[int, ...]  # one unit's levels, on the lattice
Fleet = Sequence[tuple[Points, Unit]]


def as_printed(values: object) -> object:
    """Read single-precision values as the decimals that they print as: 20.4, not 20.3999996."""
    items = values if isinstance(values, list | tuple) else [values]
    if items and all(getattr(item, "dtype", None) == np.float32 for item in items):
        return np.asarray(values).astype(str).astype(float)
    return values


def megawatts(name: str, values: object) -> Array:
    """A column of powers. One number is a column of one."""
    return check.ages(name, as_printed([values] if np.isscalar(values) else values))


def net_megawatts(name: str, values: object) -> Array:
    """The same for loads, which wind and sun can make negative."""
    return check.column(name, as_printed([values] if np.isscalar(values) else values))


def chances_of(name: str, shares: Mapping[Any, float]) -> Array:
    """The values of a mapping from each outcome to its probability. They must add up to 1."""
    chances = np.array([check.probability(f"{name}[{k!r}]", p) for k, p in shares.items()])
    if abs(chances.sum() - 1) > 1e-9:
        raise InputError(f"The probabilities in {name} add up to {chances.sum():.10g}, not 1.")
    return chances


def on_lattice(capacities: Array) -> tuple[Whole, Lattice]:
    """The capacities as whole numbers of steps, and the coarsest decimal lattice that fits."""
    largest = float(capacities.max()) or 1.0
    check.require(
        "capacities", np.array(largest), 1e-100 < largest < 1e100, "must be of a usable size"
    )
    # A row for each number of digits that might be kept.
    powers = 10.0 ** (np.arange(_MOST_DIGITS) - math.floor(math.log10(largest)))
    scaled = powers[:, None] * capacities
    fits = (abs(np.rint(scaled) - scaled) <= _LATTICE_TOLERANCE * scaled).all(axis=1)
    if fits.any():
        row = int(fits.argmax())
        whole = np.rint(scaled[row]).astype(np.int64)
    else:  # round up, so that a load equal to a capacity is still served
        row = _MOST_DIGITS - 1
        whole = np.ceil(scaled[row]).astype(np.int64)
    step = int(np.gcd.reduce(whole)) or 1
    return whole // step, Lattice(step, float(powers[row]))


def convolve(units: Sequence[Unit]) -> Capacity:
    """The distribution of the sum of the units' capacities."""
    check.at_most("units", len(units), MOST_UNITS, "Merge small units.")
    all_points, lattice = on_lattice(np.array([level for unit in units for level in unit.levels]))
    remaining = iter(all_points.tolist())
    points = [tuple(islice(remaining, len(unit.levels))) for unit in units]
    sparse, size = _choose_table(points)

    # Adding the small units first keeps the table short for as long as possible.
    order = sorted(range(len(units)), key=lambda i: max(points[i]))
    fleet = [(points[i], units[i]) for i in order]
    has_rates = all(unit.crossings is not None for unit in units)
    table = _sparse(fleet, has_rates) if sparse else _dense(fleet, has_rates, size)

    possible = table.chances > 0
    lookup = None
    if not sparse:
        lookup = _Lookup(
            spacing=lattice.step / lattice.power,
            first_point=int(table.points[0]),
            levels_below=np.concatenate([[0], possible.cumsum()]),
        )
    return Capacity(
        levels=lattice.in_megawatts(table.points[possible]),
        probabilities=table.chances[possible],
        crossings=table.crossings[possible] if has_rates else None,
        lookup=lookup,
    )


def _choose_table(units: Sequence[Points]) -> tuple[bool, int]:
    """Whether a sparse table is the quicker, and how long the chosen table may become."""
    span = sum(map(max, units)) + 1
    # n equal units with k levels each can make at most C(n + k - 1, n) different sums.
    sums = math.prod(math.comb(n + len(kind) - 1, n) for kind, n in Counter(units).items())
    sparse = sums * _SPARSE_COST < span
    if sparse:
        size = sums
        too_large = size > _MOST_SPARSE_LEVELS or size * len(units) > _MOST_SPARSE_WORK
    else:
        size = span
        too_large = size > _MOST_DENSE_LEVELS or size * len(units) > _MOST_DENSE_WORK
    if too_large:
        raise InputError(
            f"These {len(units):,} units could make {size:,} capacity levels, which is too many. "
            "Round the capacities to a coarser step, such as whole megawatts."
        )
    return sparse, size


def _dense(fleet: Fleet, has_rates: bool, size: int) -> _Table:
    """The recursion at every point of the lattice, in place.

    A unit's lowest level scales the table where it stands, and each higher level adds a shifted
    copy. Only the entries from ``first`` up to ``end`` are in use.
    """
    chances = np.zeros(size)
    chances[0] = 1
    crossings = np.zeros(size if has_rates else 0)
    first = 0
    end = 1
    firm = 0  # the sum of the units' lowest levels: entry i stands for the point firm + i
    for points, unit in fleet:
        unit_crossings = unit.crossings or [0.0] * len(points)
        levels = sorted(zip(points, unit.probabilities, unit_crossings, strict=True))
        (lowest, p_lowest, c_lowest), *higher = levels
        old_chances = chances[first:end]
        if has_rates:  # before the chances change, since it needs the old ones
            old_crossings = crossings[first:end]
            copies = [(at - lowest, p * old_crossings + c * old_chances) for at, p, c in higher]
            crossings[first:end] = p_lowest * old_crossings + c_lowest * old_chances
            _add_shifted(crossings, first, copies)
        copies = [(at - lowest, p * old_chances) for at, p, _ in higher]
        old_chances *= p_lowest
        _add_shifted(chances, first, copies)

        end += max(points) - lowest
        firm += lowest
        if chances[first] <= _NEGLIGIBLE:  # levels that have underflowed only slow the arithmetic
            first += int(np.argmax(chances[first:end] > _NEGLIGIBLE))
    return _Table(np.arange(firm + first, firm + end), chances[first:end], crossings[first:end])


def _add_shifted(column: Array, first: int, copies: list[tuple[int, Array]]) -> None:
    for shift, copy in copies:
        target = column[first + shift : first + shift + len(copy)]
        target += copy


def _sparse(fleet: Fleet, has_rates: bool) -> _Table:
    """The recursion at only the points that some sum of capacities reaches."""
    reached = np.zeros(1, dtype=np.int64)
    chances = np.ones(1)
    crossings = np.zeros(1 if has_rates else 0)
    for points, unit in fleet:
        # Pair each of the unit's levels with each of the fleet's, and merge the equal sums.
        reached, rows = np.unique(np.add.outer(points, reached).ravel(), return_inverse=True)
        if has_rates and unit.crossings is not None:
            terms = np.outer(unit.probabilities, crossings) + np.outer(unit.crossings, chances)
            crossings = _merged(rows, terms)
        chances = _merged(rows, np.outer(unit.probabilities, chances))
    return _Table(reached, chances, crossings)


def _merged(rows: NDArray[np.intp], terms: Array) -> Array:
    """The sum of the terms that belong to each row."""
    return np.bincount(rows, weights=terms.ravel()).astype(float, copy=False)
