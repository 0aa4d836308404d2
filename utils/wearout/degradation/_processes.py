"""Wear as a random process in continuous time: gamma and Wiener."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wearout import _checks as check
from wearout._checks import Array, Seed
from wearout._errors import InputError, NoEstimateError
from wearout._numerics import root
from wearout.life import Lifetime
from wearout.life._adapters import as_lifetime


def _margin(failure_level: float, wear: float) -> float:
    margin = check.number("failure_level", failure_level) - check.number("wear", wear)
    if margin <= 0:
        raise InputError(f"wear is {wear!r}, so the unit has already reached failure_level.")
    return margin


def _grid(times: ArrayLike, paths: int) -> tuple[Array, tuple[int, int]]:
    ages = check.ages("times", times)
    check.require("times", ages, np.diff(ages, prepend=0) >= 0, "must not go backwards")
    check.at_most("values", check.whole("paths", paths) * ages.size, 1e8, "Use fewer paths.")
    return ages, (int(paths), ages.size)


@dataclass(frozen=True, kw_only=True)
class GammaProcess:
    """Wear that only grows, by independent gamma steps, from 0.

    At the age t it is gamma, with the shape ``shape * t**power`` and the given ``scale``. So its
    mean is shape scale t^power. Some authors give the rate, which is 1 / scale.

    >>> round(GammaProcess(shape=1, scale=1).life(math.log(2)).reliability(1), 9)
    0.5
    """

    shape: float
    scale: float
    power: float = 1.0

    def __post_init__(self) -> None:
        check.fields(self, check.positive, "shape", "scale", "power")

    def life(self, failure_level: float, *, wear: float = 0.0, age: float = 0.0) -> Lifetime:
        """The further time until the wear passes a level, for a unit with ``wear`` at ``age``."""
        return _GammaPassage(
            self,
            _margin(failure_level, check.non_negative("wear", wear)),
            check.non_negative("age", age),
        )

    def sample(self, times: ArrayLike, *, paths: int, seed: Seed) -> Array:
        """Simulated wear at the given times, with a row for each path."""
        ages, size = _grid(times, paths)
        shapes = np.diff(self.shape * ages**self.power, prepend=0)
        return np.cumsum(check.generator(seed).gamma(shapes, self.scale, size), axis=1)


@dataclass(frozen=True)
class _GammaPassage(Lifetime):
    process: GammaProcess
    margin: float
    age: float

    def _risk(self, shape: Array) -> Array:
        level = self.margin / self.process.scale
        failed = special.gammaincc(shape, level)
        risk = np.where(failed < 0.5, -np.log1p(-failed), -np.log(special.gammainc(shape, level)))
        far = (
            special.gammaln(shape + 1) - shape * np.log(level) + level
        )  # where gammainc underflows
        risk = np.where(np.isinf(risk), far + np.log1p(-level / (shape + 1)), risk)
        return np.where(np.isinf(shape), math.inf, risk)

    def _shape(self, t: Array) -> Array:
        power = self.process.power
        gained = np.maximum((self.age + t) ** power - self.age**power, 0)
        return np.asarray(self.process.shape * gained)

    @check.of_age
    def cumulative_hazard(self, t: Array) -> ArrayLike:
        return self._risk(self._shape(t))

    @check.of_age
    def hazard(self, t: Array) -> ArrayLike:
        shape, power = self._shape(t), self.process.power
        step = 1e-5 * np.sqrt(1 + shape)  # the derivative in the shape has no closed form
        low, high = np.maximum(shape - step, 0), shape + step
        slope = np.nan_to_num(
            (self._risk(high) - self._risk(low)) / (high - low), nan=math.inf, posinf=math.inf
        )
        speed = self.process.shape * power * (self.age + t) ** (power - 1)
        return np.where((speed == 0) | np.isinf(speed), speed, slope * speed)


@dataclass(frozen=True, kw_only=True)
class WienerProcess:
    """A reading that can rise and fall: normal, with mean drift t and variance volatility^2 t.

    >>> round(WienerProcess(drift=2, volatility=1).life(10, wear=4).mean(), 6)
    3.0
    """

    drift: float
    volatility: float

    def __post_init__(self) -> None:
        check.fields(self, check.positive, "drift", "volatility")

    def life(self, failure_level: float, *, wear: float = 0.0) -> Lifetime:
        """The further time until the reading *first* reaches a level. It is inverse Gaussian."""
        from scipy import stats

        margin = _margin(failure_level, wear)
        scale = (margin / self.volatility) ** 2
        return as_lifetime(stats.invgauss(margin / self.drift / scale, scale=scale))

    def sample(self, times: ArrayLike, *, paths: int, seed: Seed) -> Array:
        """Simulated readings at the given times, with a row for each path."""
        ages, size = _grid(times, paths)
        gaps = np.diff(ages, prepend=0)
        steps = check.generator(seed).normal(self.drift * gaps, self.volatility * gaps**0.5, size)
        return np.cumsum(steps, axis=1)


def _steps(
    time: ArrayLike, wear: ArrayLike, unit: ArrayLike | None, power: float, rising: bool
) -> tuple[Array, Array]:
    """The growth of time^power and of wear between each unit's readings."""
    import pandas as pd

    ages, levels = check.ages("time", time), check.column("wear", wear)
    labels = np.zeros(ages.size) if unit is None else check.labels("unit", unit)
    check.same_length(time=ages, wear=levels, unit=labels)
    owner = pd.factorize(labels)[0]
    order = np.lexsort([ages, owner])
    first, gaps, growth = np.empty((3, ages.size))
    first[order] = np.diff(owner[order], prepend=-1)
    gaps[order], growth[order] = (np.diff(x[order], prepend=0) for x in (ages**power, levels))
    gaps, growth = np.where(first, ages**power, gaps), np.where(first, levels, growth)
    origin = (first > 0) & (ages == 0)
    check.require("time", ages, origin | (gaps > 0), "is repeated within its unit")
    if rising:
        rule = (
            "must be above its unit's last reading (drop a repeat; if noisy, fit a Wiener process)"
        )
        check.require("wear", levels, origin | (growth > 0), rule)
    gaps, growth = gaps[~origin], growth[~origin]
    if gaps.size < 2 or np.ptp(growth / gaps) <= 1e-7 * abs(growth / gaps).max():
        raise NoEstimateError("A fit needs at least two steps, which differ in speed.")
    return gaps, growth


def fit_gamma_process(
    time: ArrayLike, wear: ArrayLike, *, unit: ArrayLike | None = None, power: float = 1.0
) -> GammaProcess:
    """Fit by maximum likelihood to the readings of one unit or many, in any order.

    Each unit starts from 0 at time 0, unless it has a reading there. ``power`` is taken as known.

    >>> process = fit_gamma_process([1, 2, 4], [1, 4, 6])
    >>> round(process.shape * process.scale, 9)
    1.5
    """
    if check.positive("power", power) > 10:
        raise InputError(f"power is {power!r}, but it cannot be above 10.")
    gaps, growth = _steps(time, wear, unit, power, rising=True)
    shares, parts = gaps / gaps.sum(), growth / growth.sum()

    def slope(x: float) -> float:
        return float(x + shares @ (np.log(parts) - special.digamma(math.exp(x) * shares)))

    if slope(32) >= 0:
        raise NoEstimateError("The wear is too nearly a smooth curve for its scatter to be fitted.")
    total = math.exp(root(slope, -30, 32))
    return GammaProcess(shape=total / gaps.sum(), scale=growth.sum() / total, power=power)


def fit_wiener_process(
    time: ArrayLike, wear: ArrayLike, *, unit: ArrayLike | None = None
) -> WienerProcess:
    """Fit by maximum likelihood, to readings given as for :func:`fit_gamma_process`.

    >>> fit_wiener_process([1, 2], [3, 4])
    WienerProcess(drift=2.0, volatility=1.0)
    """
    gaps, growth = _steps(time, wear, unit, 1, rising=False)
    drift = float(growth.sum() / gaps.sum())
    if drift <= 0:
        raise NoEstimateError("The readings do not rise. If wear lowers them, change their sign.")
    return WienerProcess(
        drift=drift, volatility=np.mean((growth - drift * gaps) ** 2 / gaps) ** 0.5
    )
