"""The age at which an uncertain line first reaches a threshold.

A new unit is a *margin* M short of the threshold, and closes on it at the *speed* B. The two are
jointly normal. The unit is sound at the age t if M - B t > 0, so nearly always

    R(t) = Φ(z), where z is the mean of M - B t over its standard deviation.

But that also counts as sound a line that starts beyond the threshold and comes back, and so it can
rise with t. Here a new unit is known to be sound: R(t) = P(M > 0 and M - B t > 0) / P(M > 0).

In the plane of M and B, the units that fail at one age lie on a ray from the origin, and the ray
turns as the age grows. So each chance is that of a wedge between two rays. Once the plane is
stretched to make the normal round, a ray is placed by two numbers: the mean lies z to its side,
and c along it. The work is in logarithms, so that both tails keep their precision.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wearout import _checks as check
from wearout._checks import Array
from wearout.life import Lifetime
from wearout.life._distributions import normal_hazard

_NODES, _WEIGHTS = np.polynomial.laguerre.laggauss(16)
_NEAR = 4  # standard deviations from the origin, within which Owen's function loses few digits
_OUT_OF_SIGHT = 9  # with the mean this far along a ray, the share is 1 to every digit
_LEAST_SPREAD = 1e-7  # as a share of its mean. A margin or a speed that is exact is given this
_LOG_ROOT_2PI = math.log(2 * math.pi) / 2


def _log_share(aside: Array, along: Array) -> Array:
    """Of the normal's tail beyond a ray's line, the logarithm of the share that is behind the ray.

    The wedge reaches from the ray round to the direction that points away from the mean. With
    d = ``aside`` and c = ``along``, its chance is the integral of φ(y) Φ(c y / d) for y above d.
    """
    # The shares at c and at -c add up to 1, so find the smaller.
    aside, back = np.broadcast_arrays(aside, -np.abs(along))
    smaller = np.full(aside.shape, -np.inf)
    near = aside**2 + back**2 < _NEAR**2
    d, c = aside[near], back[near]
    slant = np.where(c == 0, 0, c / d)
    smaller[near] = np.log(np.maximum(0.5 + special.owens_t(d, slant) / special.ndtr(-d), 0))

    # Further out, put y = d (1 + x). The integrand then falls like exp(-(d² + c²) x).
    far = ~near & (along < _OUT_OF_SIGHT)
    d, c = aside[far], back[far]
    x = _NODES / (d**2 + c**2)[:, None]
    mills = 1 / normal_hazard(-c[:, None] * (1 + x))
    integral = (np.exp(-_NODES * x / 2) * mills) @ _WEIGHTS / (d**2 + c**2)
    smaller[far] = np.log(integral * d * normal_hazard(d)) - c**2 / 2 - _LOG_ROOT_2PI
    return np.where(along > 0, np.log1p(-np.exp(smaller)), smaller)


def _log_positive_part(mean: Array) -> Array:
    """The logarithm of φ(c) + c Φ(c): the mean of max(Y, 0), for Y normal about c with sd 1."""
    size = np.abs(mean)
    # The bracket lies between these two bounds, which take over where it is lost in rounding.
    bracket = np.clip(1 - size / normal_hazard(size), 1 / (size**2 + 3), 1 / (size**2 + 1))
    below = np.log(bracket) - size**2 / 2 - _LOG_ROOT_2PI
    return np.asarray(np.where(mean > 0, np.log(size + np.exp(below)), below))


def _log_difference(larger: Array, smaller: Array) -> Array:
    """ln(1 - exp(smaller - larger)). Rounding may have put them in the wrong order."""
    return np.asarray(np.log(-np.expm1(np.fmin(smaller - larger, 0))))


@dataclass(frozen=True, repr=False, eq=False)
class CrossingLife(Lifetime):
    """The life M / B. Each field may be an array, with an entry for each of many units.

    Attributes:
        margin, speed: The means of M and B, each in its own standard deviations.
        scale: The standard deviation of M over that of B, which is a time.
    """

    margin: Array
    speed: Array
    correlation: Array
    scale: Array

    @classmethod
    def of(cls, margin: Array, speed: Array, covariance: Array) -> CrossingLife:
        """From the two means, and their covariance matrix in the last two axes."""
        margin_sd = np.maximum(np.sqrt(covariance[..., 0, 0]), _LEAST_SPREAD * np.abs(margin))
        speed_sd = np.maximum(np.sqrt(covariance[..., 1, 1]), _LEAST_SPREAD * np.abs(speed))
        most = 1 - _LEAST_SPREAD**2
        correlation = np.clip(covariance[..., 0, 1] / margin_sd / speed_sd, -most, most)
        return cls(margin / margin_sd, speed / speed_sd, correlation, margin_sd / speed_sd)

    def __repr__(self) -> str:
        early, median, late = self.quantile([0.05, 0.5, 0.95])
        return (
            f"<life of a wear path: median {median:.4g}, and 90% from {early:.4g} to {late:.4g}; "
            f"a share {self.reliability(math.inf):.2g} never fails>"
        )

    def _ray(self, t: Array) -> tuple[Array, Array, Array]:
        """z and c at the age t, and the angle through which the ray turns in a unit of time."""
        # u M - v B has the sign of M - B t, and cannot overflow.
        u = 1 / (1 + t / self.scale)
        v = 1 / (1 + self.scale / t)
        rho = self.correlation
        apart = np.sqrt((1 - rho) * (1 + rho))
        sd = np.hypot(u - v * rho, v * apart)
        z = (u * self.margin - v * self.speed) / sd
        c = u * (self.speed - rho * self.margin) + v * (self.margin - rho * self.speed)
        return z, c / (apart * sd), apart * (u / sd) ** 2 / self.scale

    @cached_property
    def _edges(self) -> tuple[Array, Array]:
        """The logarithms of the wedges behind the two rays on which M = 0: B > 0, and B < 0."""
        z, c, _ = self._ray(np.zeros(()))
        tail = special.log_ndtr(-z)
        return tail + _log_share(z, c), tail + _log_share(z, -c)

    def _wedge(self, z: Array, c: Array) -> Array:
        """ln of F before the mean line crosses, and of R after, as a multiple of Φ(-|z|)."""
        share = _log_share(np.abs(z), c)
        first, last = self._edges
        behind = share + special.log_ndtr(-np.abs(z))
        between = _log_difference(behind, np.where(z > 0, first, last))
        return np.asarray(share + between - special.log_ndtr(self.margin))

    def _cumulative_on(self, z: Array, wedge: Array) -> Array:
        chance = np.minimum(wedge + special.log_ndtr(-np.abs(z)), 0)
        return np.asarray(np.where(z > 0, -np.log1p(-np.exp(chance)), -chance))

    def _side(self, t: Array) -> tuple[Array, Array, Array]:
        """As ``_ray``, but never exactly through the mean, where the wedges change sides."""
        z, c, turning = self._ray(t)
        return np.where(np.abs(z) < 1e-100, -1e-100, z), c, turning

    def _log_sweep(self, c: Array, turning: Array) -> Array:
        """ln(f / φ(z)): how fast the turning ray sweeps up units, but for its distance z."""
        return np.asarray(_log_positive_part(c) + np.log(turning) - special.log_ndtr(self.margin))

    @check.of_age
    def cumulative_hazard(self, t: Array) -> ArrayLike:
        z, c, _ = self._side(t)
        return np.where(t == 0, 0.0, self._cumulative_on(z, self._wedge(z, c)))

    @check.of_age
    def hazard(self, t: Array) -> ArrayLike:
        """f / R, where f = φ(z) (φ(c) + c Φ(c)) / P(M > 0), times the ray's rate of turning."""
        z, c, turning = self._side(t)
        wedge = self._wedge(z, c)
        rest = self._log_sweep(c, turning)
        early = self._cumulative_on(z, wedge) - z**2 / 2 - _LOG_ROOT_2PI
        late = np.log(normal_hazard(-z)) - wedge  # φ(z) cancels, so it cannot underflow
        return np.where(turning > 0, np.exp(rest + np.where(z > 0, early, late)), 0.0)
