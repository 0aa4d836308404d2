"""The likelihood of lines with a random intercept and slope: a linear mixed model.

A unit's n readings reduce to two numbers, q = (√n × their mean, √S × their slope), where S is the
sum of squares of its ages about their mean. What is left over is pure error. If the fleet's mean
line is β, and the lines have the covariance σ² L Lᵀ, then q is normal with

    the mean R β, and the covariance σ² (I + R L Lᵀ Rᵀ), where R = [[√n, √n × mean age], [0, √S]].

For a given L, the best β is by weighted least squares and the best σ² is a mean square. So the
search is over the three entries of L. They are free, so a variance of 0 or a correlation of 1 is
a point like any other. All units are handled at once, and the readings are visited only once.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from wearout._checks import Array
from wearout._errors import NoEstimateError

_FEWEST_UNITS = 3  # two lines always have a correlation of 1 or -1
_NO_SCATTER = 1e-7  # an error this far below the spread of the readings is only rounding
_MOST_ROUNDS = 8
_SETTLED = 1e-7  # a gain in log-likelihood


@dataclass(frozen=True, eq=False)
class OwnLines:
    """Each unit's line by least squares. With all its readings at one age, its slope is 0."""

    count: Array
    mean_time: Array
    time_squares: Array
    mean_level: Array
    slope: Array
    error_squares: float

    @classmethod
    def of(cls, owner: NDArray[np.intp], time: Array, level: Array) -> OwnLines:
        count = np.bincount(owner).astype(float)
        last = np.full(count.size, -np.inf)
        np.maximum.at(last, owner, time)
        # Counted from one of their own, equal ages have a mean with no rounding error.
        mean_time = last + np.bincount(owner, time - last[owner]) / count
        mean_level = np.bincount(owner, level) / count
        across = time - mean_time[owner]
        up = level - mean_level[owner]
        squares = np.bincount(owner, across**2).astype(float)
        slope = np.bincount(owner, across * up) / np.where(squares > 0, squares, 1)
        errors = up - slope[owner] * across
        return cls(count, mean_time, squares, mean_level, slope, float(errors @ errors))

    @cached_property
    def reduced(self) -> Array:
        """For each unit, the two rows of R, each with its entry of q beside it."""
        root_count = np.sqrt(self.count)
        root_squares = np.sqrt(self.time_squares)
        top = [root_count, root_count * self.mean_time, root_count * self.mean_level]
        bottom = [np.zeros(self.count.size), root_squares, root_squares * self.slope]
        return np.array([top, bottom]).transpose(2, 0, 1)

    @property
    def sloped(self) -> int:
        """How many units were read at two ages or more."""
        return int(np.count_nonzero(self.time_squares))

    @property
    def degrees(self) -> int:
        """Of freedom, for the error."""
        return int(self.count.sum()) - self.count.size - self.sloped


@dataclass(frozen=True, eq=False)
class Solution:
    """The mean line, the covariance of the lines, and that of the estimate of the mean line."""

    line: Array
    root: Array  # the covariance of the lines is root @ root.T
    doubt: Array
    error_sd: float
    log_likelihood: float


def _at(own: OwnLines, relative: Array) -> Solution:
    """The best fit with L = ``relative``."""
    top, bottom = own.reduced.transpose(1, 2, 0)  # each has a column for each unit
    # G = R L is [[a, b], [c, d]].
    a, b = relative.T @ top[:2]
    c, d = relative.T @ bottom[:2]
    # For a 2 by 2 matrix G, the inverse of I + G Gᵀ is (I + Jᵀ J) / determinant, where J is the
    # adjugate of G. So these four rows turn the weighted least squares into plain ones.
    determinant = 1 + a**2 + b**2 + c**2 + d**2 + (a * d - b * c) ** 2
    weight = determinant**-0.5
    rows = [top, bottom, d * top - b * bottom, a * bottom - c * top]
    stacked = np.concatenate([weight * row for row in rows], axis=1)
    design = stacked[:2]
    inverse = np.linalg.inv(design @ design.T)
    line = inverse @ (design @ stacked[2])
    errors = stacked[2] - line @ design

    readings = own.count.sum()
    variance = (own.error_squares + errors @ errors) / readings
    deviance = readings * (math.log(2 * math.pi * variance) + 1) + np.log(determinant).sum()
    sd = math.sqrt(variance)
    return Solution(line, sd * relative, variance * inverse, sd, -float(deviance) / 2)


def _climb(own: OwnLines, covariance: Array) -> Solution:
    """From a guess at L Lᵀ. Each round searches in multiples of the last one's answer."""
    best = None
    # What one unit's readings can resolve. Adding it also lifts a guess off a variance of 0,
    # where the likelihood is always level.
    resolution = np.eye(2) / own.count.mean()
    for _ in range(_MOST_ROUNDS):
        frame = np.linalg.cholesky(covariance + resolution + 1e-14 * covariance.trace() * np.eye(2))

        def solution(x: Array, frame: Array = frame) -> Solution:
            return _at(own, frame @ np.array([[x[0], 0], [x[1], x[2]]]))

        search = optimize.minimize(
            lambda x: -solution(x).log_likelihood / own.count.size,
            np.array([1.0, 0, 1]),
            method="SLSQP",
            options={"ftol": 1e-13, "eps": 1e-7},
        )
        found = solution(search.x)
        if best is not None and found.log_likelihood < best.log_likelihood + _SETTLED:
            return max(best, found, key=lambda each: each.log_likelihood)
        best = found
        covariance = found.root @ found.root.T / found.error_sd**2
    return found


def maximise(owner: NDArray[np.intp], time: Array, level: Array) -> Solution:
    """The maximum of the likelihood. The units are numbered from 0."""
    raw = OwnLines.of(owner, time, level)
    if raw.sloped < _FEWEST_UNITS:
        raise NoEstimateError(
            f"To learn how units differ takes {_FEWEST_UNITS} that were each read at two ages or "
            f"more, and there are only {raw.sloped}. Use fit_trend on each unit, or make a "
            "RandomPaths from what is known of similar ones."
        )
    if raw.degrees == 0:
        raise NoEstimateError(
            "No unit has a third reading, so errors of reading cannot be told from differences "
            "between units. Add the readings when new, if they are known."
        )
    spread = float(level.std())
    if np.ptp(level) == 0 or raw.error_squares <= raw.degrees * (_NO_SCATTER * spread) ** 2:
        raise NoEstimateError(
            "Each unit's readings lie exactly on a line, so there is no error to estimate. Extend "
            "each line to the threshold, and fit those ages as lives."
        )

    # In standard units the search is the same whatever the user's units are.
    middle = float(time.mean())
    span = float(time.std())
    own = OwnLines.of(owner, (time - middle) / span, (level - level.mean()) / spread)
    lines = np.array([own.mean_level - own.slope * own.mean_time, own.slope])
    scatter = np.cov(lines, aweights=own.time_squares, ddof=0) * own.degrees / own.error_squares
    # A small fleet can have two peaks: one where the units differ, and one where they hardly do.
    peaks = [_climb(own, start) for start in (scatter, np.zeros((2, 2)))]
    best = max(peaks, key=lambda each: each.log_likelihood)

    back = spread * np.array([[1, -middle / span], [0, 1 / span]])
    return Solution(
        back @ best.line + [level.mean(), 0],
        back @ best.root,
        back @ best.doubt @ back.T,
        spread * best.error_sd,
        best.log_likelihood - time.size * math.log(spread),
    )
