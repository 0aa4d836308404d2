"""The distribution of a unit's wear, carried forward one period at a time."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import fft, special

from wearout import _checks as check
from wearout._checks import Array

if TYPE_CHECKING:
    from wearout.degradation._stressed import SteppedUnit

MOST_PERIODS = 20_000
_COARSER = "Describe the unit in longer time steps."


_BOTH = np.array([[False], [True]])


class Course(NamedTuple):
    """By period, from 1. The last axis is for a calm period and a stressed one, *given* which."""

    survives: Array
    wears_out: Array
    is_shocked: Array
    removed: Array  # at an inspection; it has no last axis


class Lattice:
    """Wear on even points from ``start``, with the failure level half a step past the last.

    Each step of wear is shared between its two nearest points, so that its mean is exact.
    """

    def __init__(self, unit: "SteppedUnit", fineness: float = 1.0, start: float = 0.0) -> None:
        self.unit, room = unit, unit.failure_level - start
        shape, scale = float(unit._shapes(np.zeros(1))[0, 0]), unit._scale
        check.at_most(
            "periods in a mean life",
            room / (float(unit._shapes(np.full(1, 100))[0] @ unit._chances) * scale),
            MOST_PERIODS / 10,
            _COARSER,
        )
        wanted = 50 * room / (scale * math.sqrt(max(shape, 1)))
        self.size = fft.next_fast_len(int(min(max(wanted, 400) * fineness, 16_384)), real=True)
        self.step = room / (self.size - 0.5)
        self.wear = start + self.step * np.arange(self.size)
        self._known: Array = np.empty(0)

    def _spectra(self, counts: Array) -> Array:
        shape = self.unit._shapes(counts)[..., None]
        x = self.step / self.unit._scale * np.arange(self.size + 1)
        below = x * special.gammainc(shape, x) - shape * special.gammainc(shape + 1, x)
        chances = np.diff(np.diff(below) / x[1], prepend=0)
        return np.asarray(fft.rfft(chances, 2 * self.size))

    def _kernels(self, rows: int) -> Array:
        """With a row for each number of past stresses, where the unit remembers them."""
        if len(self._known) < rows:
            check.at_most("stresses to remember", rows, 400, "Use simulate_policy.")
            self._known = self._spectra(np.arange(2.0 * rows - 1))
        return self._known[:rows]

    def kept(self, threshold: float) -> Array:
        """The share of each point's cell that passes an inspection."""
        share = np.clip((threshold - self.wear) / self.step + 0.5, 0, 1) * (threshold > 0)
        return np.where(threshold >= self.unit.failure_level, 1, share)

    def survival(self, since_service: float) -> Array:
        """The chance of escaping a shock at each point, in a calm period and in a stressed one."""
        return np.full((2, self.size), self.unit._survival(self.wear, since_service, _BOTH))

    def follow(
        self,
        *,
        period: float = math.inf,
        threshold: float = math.inf,
        service_period: float = math.inf,
        last: float = math.inf,
        age: int = 0,
    ) -> Course:
        """Follow a working unit until it has surely failed or been removed."""
        kept = self.kept(threshold)
        mass, chances, rows = np.eye(1, self.size), self.unit._chances, []
        for k in range(1, int(min(last, MOST_PERIODS + 1)) + 1):
            check.at_most("or more periods in a life", k, MOST_PERIODS, _COARSER)
            moved = fft.rfft(mass, 2 * self.size)[:, None] * self._kernels(len(mass))
            whole = np.maximum(fft.irfft(moved)[..., : self.size], 0)
            alive = whole * self.survival((age + k) % service_period)
            sound, left = whole.sum(axis=(0, 2)), alive.sum(axis=(0, 2))
            worn = np.maximum(mass.sum() - sound, 0)
            calm, stressed = chances[0] * alive[:, 0], chances[1] * alive[:, 1]
            if self.unit._remembers and stressed[-1].sum() > 1e-14:
                calm = np.vstack([calm, stressed[-1:]])
                calm[1:-1] += stressed[:-1]
            elif self.unit._remembers:
                calm[1:] += stressed[:-1]
            else:
                calm += stressed
            mass = calm * kept if k % period == 0 else calm
            rows.append((left, worn, sound - left, calm.sum() - mass.sum()))
            if mass.sum() < 1e-11:
                break
        return Course(*map(np.array, zip(*rows, strict=True)))
