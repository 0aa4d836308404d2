"""The likelihood of a virtual-age model, and the search for its highest peak."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage, optimize

from wearout._checks import Array
from wearout.maintenance._history import History
from wearout.maintenance._virtual_age import starting_ages

SHAPES = (0.01, 100.0)
Range = tuple[float, float]
Surface = Callable[[Array], Array]  # of rows of (corrective, preventive) efficiency


class Exposure:
    """The runs on the axis of virtual age, with a row for each pair of efficiencies."""

    def __init__(self, runs: History, models: tuple[str, str], efficiencies: Array) -> None:
        start = starting_ages(runs, efficiencies[:, 0], efficiencies[:, 1], models)
        length, self.failures = runs.length, int(runs.failed.sum())
        self.log_ages = np.log((start + length)[:, runs.failed]).sum(axis=1)
        start, length = start[:, length > 0], length[length > 0]
        self.top = np.log(start + length).max(axis=1)
        self._end = np.log(start + length) - self.top[:, None]
        with np.errstate(divide="ignore"):
            self._width = np.minimum(np.log1p(length / start), 1e5)

    def _terms(self, shape: Array) -> tuple[Array, Array]:
        """end^shape - start^shape, relative to the greatest age, and 1 - (start / end)^shape."""
        share = -np.expm1(-shape[:, None] * self._width)
        return np.exp(shape[:, None] * self._end) * share, share

    def log_scale(self, shape: Array) -> Array:
        """The best scale for a shape: that which expects as many failures as were seen."""
        total = self._terms(shape)[0].sum(axis=1)
        return np.asarray(self.top + np.log(total / self.failures) / shape)

    def value(self, shape: Array, log_scale: float | None = None) -> Array:
        """The log-likelihood, by default at the best scale."""
        best, n = self.log_scale(shape), self.failures
        used = best if log_scale is None else log_scale
        expected = n * np.exp(np.minimum(shape * (best - used), 200))
        hazards = n * (np.log(shape) - shape * used) + (shape - 1) * self.log_ages
        return np.asarray(hazards - expected)

    def best_shape(self) -> Array:
        """Newton's method within a bracket. The profile in the shape is concave."""
        low, high = (np.full(self.top.size, limit) for limit in SHAPES)
        shape = np.full(self.top.size, 1.5)
        for _ in range(60):
            terms, share = self._terms(shape)
            weights = terms / terms.sum(axis=1, keepdims=True)
            edge = self._width * (1 - share) / share
            mean = (weights * (self._end + edge)).sum(axis=1)
            spread = (self._end + edge - mean[:, None]) ** 2 - edge * self._width / share
            slope = 1 / shape + self.log_ages / self.failures - self.top - mean
            bend = np.maximum(1 / shape**2 + (weights * spread).sum(axis=1), 1e-12)
            low, high = np.where(slope > 0, shape, low), np.where(slope > 0, high, shape)
            step = np.clip(shape + slope / bend, *SHAPES)
            step = np.where((low <= step) & (step <= high), step, np.sqrt(low * high))
            shape, moved = step, abs(step / shape - 1).max()
            if moved < 1e-7:
                break
        return shape

    def value_at_scale(self, log_scale: float) -> Array:
        """The log-likelihood at the best shape for a given scale, by golden section."""
        low, high = (np.full(self.top.size, math.log(limit)) for limit in SHAPES)
        inner = low + 0.381966 * (high - low)
        best = self.value(np.exp(inner), log_scale)
        for _ in range(32):
            far = np.where(high - inner > inner - low, high, low)
            trial = inner + 0.381966 * (far - inner)
            value = self.value(np.exp(trial), log_scale)
            better = (value > best) | ((value == best) & (trial < inner))
            inner, loser = np.where(better, trial, inner), np.where(better, inner, trial)
            low, high = np.where(loser < inner, loser, low), np.where(loser > inner, loser, high)
            best = np.maximum(best, value)
        return best


@dataclass(frozen=True)
class Likelihood:
    """A history and a model, with the range of each efficiency. A fixed one has no width."""

    runs: History
    models: tuple[str, str]
    ranges: tuple[Range, Range]

    def at(self, efficiencies: Array) -> Exposure:
        return Exposure(self.runs, self.models, np.atleast_2d(efficiencies))

    def fixing(self, which: int, value: float) -> "Likelihood":
        corrective, preventive = self.ranges
        fixed = (value, value)
        return replace(self, ranges=(corrective, fixed) if which else (fixed, preventive))

    def grid(self, which: int) -> Array:
        """Closest near 0, where a long history makes narrow peaks, and near 1."""
        low, high = self.ranges[which]
        fine = 0.1 / 2.0 ** np.arange(1, max(2, math.log2(np.bincount(self.runs.unit).max()) - 1))
        points = np.concatenate([np.arange(-10, 11) / 10, fine, -fine, [0.95, 0.98, 0.995]])
        return np.unique(np.clip(points, low, high))

    def highest(self, score: Callable[[Exposure], Array] | None = None) -> tuple[float, Array]:
        """The greatest ``score`` and its efficiencies, from a climb up each peak of a grid."""

        def surface(points: Array) -> Array:
            pieces = 1 + len(points) * self.runs.time.size // 200_000
            parts = map(self.at, np.array_split(points, min(pieces, len(points))))
            return np.concatenate([score(x) if score else x.value(x.best_shape()) for x in parts])

        axes = [self.grid(0), self.grid(1)]
        points = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
        heights = surface(points.reshape(-1, 2)).reshape(points.shape[:2])
        # Only along the axes: a slanting ridge then gives several starts, not just one.
        cross = ndimage.generate_binary_structure(2, 1)
        peaks = np.argwhere(heights >= ndimage.maximum_filter(heights, footprint=cross))
        found = []
        for i, j in sorted(peaks, key=lambda at: -heights[at[0], at[1]])[:6]:
            steps = [
                np.gradient(x)[k] if x.size > 1 else 1 for x, k in zip(axes, (i, j), strict=True)
            ]
            found.append(self._climb(surface, points[i, j], np.array(steps)))
        return max(found, key=lambda peak: peak[0])

    def _climb(self, surface: Surface, start: Array, steps: Array) -> tuple[float, Array]:
        low, high = np.array(self.ranges).T
        free = np.flatnonzero(high > low)
        if free.size == 0:
            return float(surface(start[None])[0]), start
        moves = np.eye(2)[free] * steps

        def badness(x: Array) -> tuple[float, Array]:
            centre = start + x @ moves
            points = np.clip(
                np.vstack([centre, centre + 1e-5 * moves, centre - 1e-5 * moves]), low, high
            )
            values = surface(points)
            (up, down), (above, below) = np.split(values[1:], 2), np.split(points[1:], 2)
            return -values[0], (down - up) / ((above - below) / steps).sum(axis=1)

        bounds = np.column_stack([(low - start) / steps, (high - start) / steps])[free]
        options = {"ftol": 1e-13, "gtol": 1e-6, "maxfun": 150}
        found = optimize.minimize(
            badness,
            np.zeros(free.size),
            jac=True,
            method="L-BFGS-B",
            bounds=bounds,
            options=options,
        )
        return -float(found.fun), np.clip((start + found.x @ moves).round(13), low, high)
