"""A unit's course under many policies, without repeating the work that they share."""

import math
from collections.abc import Callable
from functools import cached_property, lru_cache

import numpy as np
from numpy import fft
from scipy import linalg

from wearout._checks import Array
from wearout.degradation._lattice import Course, Lattice
from wearout.degradation._stressed import GammaWear, SteppedUnit

_MATRIX_POINTS = 256  # beyond this, a Fourier transform beats a matrix
# Larger grids and longer lives are left to the lattice, which does not store each period's wear.
_MOST_POINTS, _MOST_PERIODS = 2048, 1000
_MOST_STORED = 3_000_000  # states of wear and stress, over all the periods of a life


def _mover(lattice: Lattice) -> Callable[[Array], Array]:
    """One step of wear: a row for a calm period, and one for a stressed period if that differs."""
    size, spectra = lattice.size, lattice._kernels(1)[0]
    spectra = spectra[:1] if np.array_equal(*spectra) else spectra
    if size > _MATRIX_POINTS:
        return lambda mass: np.maximum(fft.irfft(fft.rfft(mass, 2 * size) * spectra)[:, :size], 0)
    steps = np.maximum(fft.irfft(spectra)[:, :size], 0)
    matrices = np.array([np.triu(linalg.toeplitz(step)) for step in steps])
    return lambda mass: mass @ matrices


class Follower:
    """Gives what :meth:`Lattice.follow` gives, and keeps the latest answers.

    A course does not depend on the prices or the control limit, so a study that varies them asks
    for the same one many times.
    """

    def __init__(self, unit: SteppedUnit, fineness: float) -> None:
        self.lattice = Lattice(unit, fineness)
        self.follow = lru_cache(maxsize=256)(self._follow)
        self._survival = lru_cache(maxsize=None)(self.lattice.survival)
        self._move: Callable[[Array], Array] | None = None
        if self.lattice.size <= _MOST_POINTS and not unit._remembers:
            self._move = _mover(self.lattice)

    def _follow(self, period: float, threshold: float, every: float, last: float) -> Course:
        return self._quickly(period, threshold, every, last) or self.lattice.follow(
            period=period, threshold=threshold, service_period=every, last=last
        )

    def _quickly(self, period: float, threshold: float, every: float, last: float) -> Course | None:
        """The lattice's recursion, with the sums taken for all the periods at once."""
        if self._move is None:
            return None
        lattice, chances = self.lattice, self.lattice.unit._chances
        kept = lattice.kept(threshold)
        masses, wholes, alives = [np.eye(1, lattice.size)[0]], [], []
        for k in range(1, _MOST_PERIODS + 1):
            wholes.append(self._move(masses[-1]))
            alives.append(wholes[-1] * self._survival(k % every))
            mass = chances @ alives[-1]
            masses.append(mass * kept if k % period == 0 else mass)
            if k == last or ((k % period == 0 or k % 8 == 0) and masses[-1].sum() < 1e-11):
                break
        else:
            return None
        total, left = np.sum(masses, axis=1), np.sum(alives, axis=2)
        sound = np.broadcast_to(np.sum(wholes, axis=2), left.shape)
        worn = np.maximum(total[:-1, None] - sound, 0)
        return Course(left, worn, sound - left, np.maximum(left @ chances - total[1:], 0))

    def unmaintained(self, every: float) -> Course:
        """With services alone."""
        return self.follow(math.inf, math.inf, every, math.inf)


class _WearOnly(Follower):
    """For a search over many policies, on a unit that has no shocks.

    Wear never falls, so a unit that passes one inspection has passed all the earlier ones. Its
    wear is then that of an unmaintained unit, cut off at the threshold. Two tables therefore serve
    every policy. The cell that holds the threshold is cut once, where the lattice cuts it at each
    inspection, so the two differ slightly on a coarse grid.
    """

    @cached_property
    def _tables(self) -> tuple[Array, Array] | None:
        """By period: the unmaintained mass in each state, and the chance of lasting so long."""
        lattice, size = self.lattice, self.lattice.size
        chances, length = lattice.unit._chances, len(lattice.follow().removed)
        stresses = length * chances[1]
        rows = int(min(length, stresses + 6 * stresses**0.5 + 6)) if lattice.unit._remembers else 1
        if length * rows * size > _MOST_STORED or rows > 400:
            return None
        kernels, after = lattice._kernels(rows), np.minimum(np.arange(rows) + 1, rows - 1)

        def spread(values: Array) -> Array:
            return np.maximum(fft.irfft(fft.rfft(values, 2 * size) * kernels)[..., :size], 0)

        masses, lasts = np.zeros((length, rows, size)), np.zeros((length, 2, rows, size))
        masses[0, 0, 0], lasts[0] = 1, spread(np.ones(size)).swapaxes(0, 1)
        for k in range(1, length):
            moved = spread(masses[k - 1, :, None])
            masses[k] = chances[0] * moved[:, 0]
            masses[k, 1:] += chances[1] * moved[:-1, 1]
            masses[k, -1] += chances[1] * moved[-1, 1]
            # This table runs down from the failure level, so that it too is a convolution.
            lasts[k] = chances @ spread(np.stack([lasts[k - 1], lasts[k - 1][:, after]], axis=2))
        return masses, lasts[..., ::-1].reshape(2 * length, -1)

    def _quickly(self, period: float, threshold: float, every: float, last: float) -> Course | None:
        if self._tables is None:
            return super()._quickly(period, threshold, every, last)
        masses, lasts = self._tables
        gap, length = int(min(period, len(masses))), int(min(last, len(masses)))
        starts = masses[::gap] * self.lattice.kept(threshold)
        starts[0] = masses[0]
        starts = starts.reshape(len(starts), -1)
        left = (starts @ lasts[: 2 * gap].T).reshape(-1, 2)
        alive = left @ self.lattice.unit._chances
        before = np.append(1, alive[:-1])
        before[::gap] = starts.sum(axis=1)
        removed = np.append(np.maximum(alive[:-1] - before[1:], 0), 0)
        worn = np.maximum(before[:, None] - left, 0)
        return Course(*(part[:length] for part in (left, worn, 0 * left, removed)))


def searcher(unit: SteppedUnit) -> Follower:
    """A follower on a coarse grid, for trying many policies."""
    return _WearOnly(unit, 0.25) if isinstance(unit, GammaWear) else follower(unit, 0.25)


_recent = lru_cache(maxsize=4)(Follower)


def follower(unit: SteppedUnit, fineness: float = 1.0) -> Follower:
    """The follower of this unit, shared with recent calls."""
    try:
        hash(unit)
    except TypeError:  # a field is an array of one number
        return Follower(unit, fineness)
    return _recent(unit, fineness)
