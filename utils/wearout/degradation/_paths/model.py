"""A fleet of wear paths, and what one unit's readings say of its own."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wearout import _checks as check
from wearout._checks import Array
from wearout._errors import InputError, NoEstimateError
from wearout._results import Model, Result
from wearout.degradation._paths.crossing import CrossingLife
from wearout.degradation._paths.likelihood import OwnLines
from wearout.life import Lifetime

EXACT = np.zeros((2, 2))  # no doubt about the fleet's mean line


def straightened(name: str, wear: Array, exponent: float) -> Array:
    """wear^exponent, or ln(wear) at 0. A negative power has its sign turned, so as to rise."""
    if exponent == 1:
        return wear
    allowed = wear >= 0 if exponent > 0 else wear > 0
    least = "cannot be negative" if exponent > 0 else "must be above 0"
    check.require(name, wear, allowed, f"{least} for an exponent of {exponent:g}")
    with np.errstate(over="ignore"):
        values = np.log(wear) if exponent == 0 else np.sign(exponent) * wear**exponent
    check.require(name, wear, np.isfinite(values), f"overflows at an exponent of {exponent:g}")
    return np.asarray(values)


def _is_empty(values: object) -> bool:
    return np.asarray(values, dtype=object).size == 0


@dataclass(frozen=True, repr=False)
class NextStep(Result):
    """What to do about one unit: the result of :meth:`RandomPaths.next_step`.

    Attributes:
        action: "inspect" or "replace".
        age: The age from new at which to do it. It is never before the last reading.
        safe_until: The age by which the chance of having failed reaches the risk that was allowed.
            It may have passed already. It is infinite if the chance never grows so large.
        failed_already: The chance that the true wear had crossed by the last reading.
    """

    action: str
    age: float
    safe_until: float
    failed_already: float

    _digits = 4

    def _rows(self) -> dict[str, object]:
        return {
            "action": self.action,
            "at the age": self.age,
            "safe until": self.safe_until,
            "chance that it has failed": f"{self.failed_already:.1%}",
        }


@dataclass(frozen=True, repr=False, kw_only=True)
class RandomPaths(Model):
    """Each unit wears along a line of its own, and is read with an error.

    A reading at the age t, raised to the ``exponent``, is a + b t + ε. A unit's start a and speed b
    are drawn once, from a joint normal. Each reading has a new normal error ε. Such random
    coefficients are from Lu and Meeker (1993). An exponent of 0 means the logarithm, and a negative
    one turns the sign too, so that -1 means -1 / wear.

    Args:
        intercept, intercept_sd: The mean and standard deviation of a, in the transformed wear.
        slope, slope_sd: Those of b, in the transformed wear per unit of time.
        error_sd: The standard deviation of ε.
        correlation: Between a and b.

    Half of these units wear at 2 or faster, and so reach 10 by the age of 5.

    >>> fleet = RandomPaths(intercept=0, slope=2, intercept_sd=0, slope_sd=0.5, error_sd=1)
    >>> round(fleet.life(10).quantile(0.5), 6)
    5.0
    """

    intercept: float
    slope: float
    intercept_sd: float
    slope_sd: float
    error_sd: float
    correlation: float = 0.0
    exponent: float = 1.0

    def __post_init__(self) -> None:
        check.fields(self, check.number, "intercept", "slope", "correlation", "exponent")
        check.fields(self, check.non_negative, "intercept_sd", "slope_sd")
        check.fields(self, check.positive, "error_sd")
        if abs(self.correlation) > 1:
            raise InputError(f"correlation is {self.correlation!r}, but it must be from -1 to 1.")

    def life(
        self, threshold: float, *, time: ArrayLike | None = None, wear: ArrayLike | None = None
    ) -> Lifetime:
        """The age from new at which the true wear first reaches a threshold.

        With no readings it is a new unit's. With one unit's ``time`` and ``wear``, in any order,
        it is that unit's: its line is then normal about a weighted mean of the fleet's line and
        its own. If the readings are past the threshold, so that the unit has failed, the life lies
        in the past. If it is known to be sound at some age, divide by the reliability there.

        The threshold is in the unit of the readings, untransformed. The wear may rise to it or
        fall to it. A normal speed can have the wrong sign, so the life is *defective*: a share
        never fails, however small. Use quantiles and not the mean, and give a replacement policy
        its ``longest_period``.

        Here the reading says 3 and the fleet says 2, with equal weight, so the speed is 2.5.

        >>> fleet = RandomPaths(intercept=0, slope=2, intercept_sd=0, slope_sd=0.5, error_sd=1)
        >>> round(fleet.life(10, time=[2], wear=[6]).quantile(0.5), 6)
        4.0
        """
        return self._life(threshold, time, wear, EXACT)[0]

    def next_step(
        self, threshold: float, *, time: ArrayLike, wear: ArrayLike, risk: float, lead_time: float
    ) -> NextStep:
        """When to look at one unit next, or when to replace it.

        The unit is *safe* until its chance of having failed reaches ``risk``. Inspect one
        ``lead_time`` before that, which leaves time to act on bad news. If that inspection would
        come within one lead time of the last, stop looking, and replace at the safe age.

        It is a rule of thumb, and minimises no cost. Each step takes the risk anew, so over a life
        of many steps the chance of a failure can be larger.

        Args:
            risk: The chance of failure that is accepted, such as 0.01.
            lead_time: How long it takes to arrange a replacement, in the unit of ``time``.

        >>> fleet = RandomPaths(intercept=0, slope=2, intercept_sd=0, slope_sd=0.5, error_sd=1)
        >>> step = fleet.next_step(10, time=[2], wear=[6], risk=0.5, lead_time=0.5)
        >>> step.action, round(step.age, 6)  # the median life is 4
        ('inspect', 3.5)
        """
        return next_step(*self._life(threshold, time, wear, EXACT), risk, lead_time)

    def _life(
        self, threshold: float, time: ArrayLike | None, wear: ArrayLike | None, doubt: Array
    ) -> tuple[CrossingLife, float]:
        """The life, and the age at the last reading."""
        if (time is None) != (wear is None):
            raise InputError("Give both time and wear, for one unit, or neither, for a new one.")
        if time is None or (_is_empty(time) and _is_empty(wear)):
            line = np.array([self.intercept, self.slope])
            covariance = self._between + doubt
            now = 0.0
        else:
            ages = check.ages("time", time)
            levels = straightened("wear", check.column("wear", wear), self.exponent)
            check.same_length(time=ages, wear=levels)
            own = OwnLines.of(np.zeros(ages.size, dtype=np.intp), ages, levels)
            [line], [covariance] = self._updated(own, doubt)
            now = float(ages.max())
        life = self._crossing(threshold, line, covariance, doubt)
        if life.margin <= 0:
            raise NoEstimateError(
                "By these readings the unit was past the threshold when it was new, so it has no "
                "life. Check that they are in the same unit as the fleet's."
            )
        return life, now

    @property
    def _root(self) -> Array:
        """The triangular L for which L Lᵀ is the covariance of the units' starts and speeds."""
        apart = math.sqrt(1 - self.correlation**2)
        return np.array(
            [[self.intercept_sd, 0], [self.slope_sd * self.correlation, self.slope_sd * apart]]
        )

    @property
    def _between(self) -> Array:
        """That covariance."""
        root = self._root
        return root @ root.T

    def _updated(self, own: OwnLines, doubt: Array) -> tuple[Array, Array]:
        """The mean and covariance of each unit's line, given its readings.

        As in the likelihood, a unit's readings reduce to q = R × its line + two errors of size σ.
        With β for the fleet's line and G = R L / σ, conditioning the joint normal gives

            the gain        K = L (I + Gᵀ G)⁻¹ Gᵀ / σ,
            the mean        β + K (q - R β),
            the covariance  W (L Lᵀ + doubt) Wᵀ + σ² K Kᵀ, where W = I - K R is the fleet's weight.
        """
        root = self._root
        rows = own.reduced / self.error_sd  # from here on, R and q are in units of σ
        design = rows[:, :, :2]
        readings = rows[:, :, 2]
        g = design @ root
        # Inverting I + Gᵀ G by machine loses the I if σ is tiny. With two rows there is no need:
        # (I + Gᵀ G)⁻¹ Gᵀ = (Gᵀ + det G × the adjugate of G) / (1 + Σ G² + (det G)²).
        determinant = design[:, :1, :1] * design[:, 1:, 1:] * root[0, 0] * root[1, 1]
        adjugate = g[:, ::-1, ::-1].mT * [[1, -1], [-1, 1]]
        squares = (g**2).sum(axis=(1, 2), keepdims=True)
        gain = root @ (g.mT + determinant * adjugate) / (1 + squares + determinant**2)

        fleets_line = np.array([self.intercept, self.slope])
        surprise = readings - design @ fleets_line
        lines = fleets_line + (gain @ surprise[:, :, None])[:, :, 0]
        weight = np.eye(2) - gain @ design
        spread = weight @ root
        return lines, spread @ spread.mT + weight @ doubt @ weight.mT + gain @ gain.mT

    def _level(self, threshold: float) -> float:
        limit = np.array(check.number("threshold", threshold))
        return float(straightened("threshold", limit, self.exponent))

    def _direction(self, threshold: float, doubt: Array) -> float:
        """1 if the wear rises to the threshold, and -1 if it falls to it."""
        direction = float(np.sign(self._level(threshold) - self.intercept))
        spread = math.sqrt(self.slope_sd**2 + doubt[1, 1])
        if direction == 0 or direction * self.slope <= -spread:
            raise InputError(
                f"threshold is {float(threshold):g}, but the fleet's wear starts at or beyond it, "
                "or does not move towards it. Give it in the unit of the readings."
            )
        return direction

    def _crossing(
        self, threshold: float, line: Array, covariance: Array, doubt: Array
    ) -> CrossingLife:
        direction = self._direction(threshold, doubt)
        margin = direction * (self._level(threshold) - line[..., 0])
        # A higher start is a smaller margin, so the covariance with the speed changes sign.
        return CrossingLife.of(margin, direction * line[..., 1], covariance * [[1, -1], [-1, 1]])


def next_step(life: Lifetime, now: float, risk: float, lead_time: float) -> NextStep:
    safe_until = float(life.quantile(check.fraction("risk", risk)))
    lead = check.positive("lead_time", lead_time)
    failed = float(life.failure_probability(now))
    if safe_until - lead >= now + lead:
        step = NextStep("inspect", safe_until - lead, safe_until, failed)
    else:
        step = NextStep("replace", max(safe_until, now), safe_until, failed)
    return step._keeping((life, now, risk))
