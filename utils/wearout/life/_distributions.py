"""Lifetime distributions with closed forms."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wearout import _checks as check
from wearout._checks import Array
from wearout.life._lifetime import Lifetime


@dataclass(frozen=True, kw_only=True)
class Weibull(Lifetime):
    """R(t) = exp(-((t - location) / scale) ** shape) after the location, and 1 before it.

    Args:
        shape: β, a pure number. The hazard rises if it is above 1, and falls if it is below.
        scale: η, a time. 63.2% of the units fail within this long after the location.
        location: γ, a time, 0 or above. No unit fails before it.

    >>> life = Weibull(shape=1.45, scale=4.6, location=12.84)
    >>> round(life.reliability(12.84 + 4.6), 4)
    0.3679
    """

    shape: float
    scale: float
    location: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "shape", check.positive("shape", self.shape))
        object.__setattr__(self, "scale", check.positive("scale", self.scale))
        object.__setattr__(self, "location", check.non_negative("location", self.location))

    def _reduced(self, t: Array) -> Array:
        return np.maximum(t - self.location, 0.0) / self.scale

    @check.of_age
    def hazard(self, t: Array) -> ArrayLike:
        """h(t) = (β / η) ((t - γ) / η) ** (β - 1), and 0 before γ."""
        rate = self.shape / self.scale * self._reduced(t) ** (self.shape - 1)
        return np.where(t < self.location, 0.0, rate)

    @check.of_age
    def cumulative_hazard(self, t: Array) -> ArrayLike:
        """H(t) = ((t - γ) / η) ** β, and 0 before γ."""
        return self._reduced(t) ** self.shape

    @check.of_age
    def restricted_mean(self, t: Array) -> ArrayLike:
        """The area under R from 0 to t, from the incomplete gamma function."""
        order, exposure = 1 / self.shape, self._reduced(t) ** self.shape
        whole = self.scale * special.gamma(1 + order) * special.gammainc(order, exposure)
        # At an extreme shape one of those factors overflows or underflows. The series does not.
        small = np.minimum(exposure, order)
        series = (t - self.location) * np.exp(-small) * special.hyp1f1(1, 1 + order, small)
        return np.where(exposure == 0, t, self.location + np.where(exposure < order, series, whole))

    def _age_at(self, cumulative: Array) -> Array:
        return self.location + self.scale * cumulative ** (1 / self.shape)

    def _final_hazard(self) -> float:
        return float(self.hazard(math.inf))


@dataclass(frozen=True)
class Exponential(Lifetime):
    """R(t) = exp(-rate t): a unit that does not age.

    >>> Exponential(rate=0.01).mean()
    100.0
    """

    rate: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "rate", check.positive("rate", self.rate))

    @check.of_age
    def hazard(self, t: Array) -> ArrayLike:
        """h(t) = rate."""
        return np.full(t.shape, self.rate)

    @check.of_age
    def cumulative_hazard(self, t: Array) -> ArrayLike:
        """H(t) = rate t."""
        return self.rate * t

    @check.of_age
    def restricted_mean(self, t: Array) -> ArrayLike:
        """The area under R from 0 to t: F(t) / rate."""
        return -np.expm1(-self.rate * t) / self.rate

    def _age_at(self, cumulative: Array) -> Array:
        return cumulative / self.rate

    def _final_hazard(self) -> float:
        return self.rate
