"""Deloux's units, which wear out in a stressful environment."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wearout import _checks as check
from wearout._checks import Array, Seed
from wearout._errors import InputError
from wearout.degradation._lattice import Course, Lattice

if TYPE_CHECKING:
    import pandas as pd


class Moment(NamedTuple):
    """What befalls many units in one step. No policy changes it, so policies can share it."""

    wear: Array
    reading: Array
    stressed: Any
    luck: Any  # a unit survives a shock if this is below its chance


@dataclass(frozen=True, kw_only=True)
class SteppedUnit(ABC):
    """What the units in whole periods share: a failure level, and a normal reading of stress."""

    failure_level: float
    stress_mean: float
    stress_sd: float
    stress_limit: float
    drift: float

    def __post_init__(self) -> None:
        check.fields(self, check.positive, "failure_level", "stress_sd")
        check.fields(self, check.number, "stress_mean")
        check.fields(self, check.non_negative, "drift")
        check.number("stress_limit", self.stress_limit, infinite=True)

    @property
    @abstractmethod
    def _scale(self) -> float:
        """Of the gamma step of wear."""

    @abstractmethod
    def _shapes(self, past_stresses: Array) -> Array:
        """Of that step, in a calm period and in a stressed one, along a last axis."""

    @property
    def _remembers(self) -> bool:
        return False

    def _survival(self, wear: Array, since_service: Any, stressed: Any) -> Any:
        """The chance of escaping a fatal shock in one period."""
        return 1.0

    def _above(self, level: Any) -> Any:
        return special.ndtr((self.stress_mean - level) / self.stress_sd)

    @property
    def _chances(self) -> Array:
        stressed = float(self._above(self.stress_limit))
        return np.array([1 - stressed, stressed])

    def _moments(self, size: int, random: np.random.Generator) -> Iterator[Moment]:
        wear, count = np.zeros((2, size))
        yield Moment(wear, np.full(size, math.nan), np.zeros(size, dtype=bool), 0.0)
        while True:
            reading = random.normal(self.stress_mean, self.stress_sd, size)
            stressed, shapes = reading > self.stress_limit, self._shapes(count)
            wear = wear + random.gamma(np.where(stressed, shapes[:, 1], shapes[:, 0]), self._scale)
            count = count + stressed
            yield Moment(wear, reading, stressed, random.random(size))

    def life_table(self) -> "pd.DataFrame":
        """With no maintenance: the ``reliability`` after each period, and the shares that have
        failed by then from ``wear`` and from a ``shock``."""
        import pandas as pd

        course = Lattice(self).follow()
        alive, worn, shocked = (part @ self._chances for part in course[:3])
        columns = {"reliability": alive, "wear": worn.cumsum(), "shock": shocked.cumsum()}
        table = pd.DataFrame(np.vstack([[1, 0, 0], np.column_stack(list(columns.values()))]))
        return table.set_axis(list(columns), axis=1).rename_axis("period")

    def reliability(self, t: ArrayLike) -> Any:
        """The chance of still working at the time t, with no maintenance."""
        alive = np.append(self.life_table()["reliability"], 0)
        period = np.minimum(check.times("t", t, infinite=True), alive.size - 1)
        return check.shaped(alive[period.astype(int)])

    def mean(self) -> float:
        """The MTTF: the mean number of the period in which it fails."""
        return self._periods(Lattice(self).follow())

    def _periods(self, course: Course) -> float:
        return 1 + float(np.sum(course.survives @ self._chances))


@dataclass(frozen=True, kw_only=True)
class StressedWear(SteppedUnit):
    """A unit that can fail by wear or by a shock (Deloux, 2008, chapter 4).

    In each period its wear first grows by an exponential step. It fails if the wear reaches
    ``failure_level``. Otherwise it survives with the probability exp(-wear_sensitivity * wear -
    age_sensitivity * periods since a service), times ``stress_survival`` if that period's reading
    of stress is above ``stress_limit``. A failure is hidden, but from then on the reading rises by
    ``drift`` in each period.

    >>> unit = StressedWear(mean_increment=0.05, failure_level=1, wear_sensitivity=0,
    ...     age_sensitivity=0, stress_mean=10, stress_sd=1, stress_limit=10.5, stress_survival=1,
    ...     drift=0.22)
    >>> round(unit.mean(), 2)
    21.0
    """

    mean_increment: float
    wear_sensitivity: float
    age_sensitivity: float
    stress_survival: float

    def __post_init__(self) -> None:
        super().__post_init__()
        check.fields(self, check.positive, "mean_increment")
        check.fields(self, check.non_negative, "wear_sensitivity", "age_sensitivity")
        check.fields(self, check.probability, "stress_survival")

    @property
    def _scale(self) -> float:
        return self.mean_increment

    def _shapes(self, past_stresses: Array) -> Array:
        return np.ones((past_stresses.size, 2))

    def _survival(self, wear: Array, since_service: Any, stressed: Any) -> Any:
        calm = np.exp(-self.wear_sensitivity * wear - self.age_sensitivity * since_service)
        return calm * np.where(stressed, self.stress_survival, 1)

    def mean_residual_life(self, *, wear: float, age: int) -> float:
        """The mean number of further periods, up to and including the one in which it fails."""
        if check.non_negative("wear", wear) >= self.failure_level:
            raise InputError(f"wear is {wear!r}, so the unit has already reached failure_level.")
        return self._periods(Lattice(self, start=wear).follow(age=check.whole("age", age, least=0)))

    def simulate(self, units: int, *, after: int = 0, seed: Seed) -> "pd.DataFrame":
        """Run units to failure with no maintenance, and watch them for ``after`` more periods.

        There is a row for each ``unit`` and ``period``, with its ``wear``, its ``reading``, and
        whether it has ``failed``. Wear stops at the failure.
        """
        import pandas as pd

        size, more = check.whole("units", units), check.whole("after", after, least=0)
        check.at_most("rows", size * (self.mean() + more), 1e7, "Simulate fewer units.")
        moments, parts = self._moments(size, check.generator(seed)), []
        failed_at, wear = np.full(size, math.inf), next(moments).wear
        for k, now in enumerate(moments, start=1):
            wear = np.where(failed_at < k, wear, now.wear)
            fails = (wear >= self.failure_level) | (
                now.luck >= self._survival(wear, k, now.stressed)
            )
            failed_at = np.minimum(failed_at, np.where(fails, k, math.inf))
            watched = k <= failed_at + more
            if not watched.any():
                break
            reading = now.reading + self.drift * np.maximum(k - failed_at, 0)
            row = {"period": k, "wear": wear, "reading": reading, "failed": failed_at <= k}
            parts.append(pd.DataFrame({"unit": np.arange(size), **row})[watched])
        table: pd.DataFrame = pd.concat(parts)
        return table.sort_values("unit", kind="stable", ignore_index=True)


@dataclass(frozen=True, kw_only=True)
class GammaWear(SteppedUnit):
    """A unit that fails only by wear, which stress speeds up (Deloux, 2008, chapter 7).

    Its wear grows in each period by a gamma step of the given ``shape`` and ``scale``. A period is
    stressed if its reading is above ``stress_limit``. After a failure the reading rises by
    ``drift`` in each period.

    Attributes:
        effect: "none"; "momentary", where a stressed period's shape is larger by ``extra_shape``;
            or "permanent", where the shapes of all *later* periods are.
    """

    shape: float
    scale: float
    effect: str = "none"
    extra_shape: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        check.fields(self, check.positive, "shape", "scale")
        check.fields(self, check.non_negative, "extra_shape")
        check.one_of("effect", self.effect, ("none", "momentary", "permanent"))
        if self.effect == "none" and self.extra_shape:
            raise InputError("extra_shape needs the effect 'momentary' or 'permanent'.")

    @property
    def _scale(self) -> float:
        return self.scale

    @property
    def _remembers(self) -> bool:
        return self.effect == "permanent"

    def _shapes(self, past_stresses: Array) -> Array:
        counts = past_stresses[:, None] * self._remembers + [0, self.effect == "momentary"]
        return np.asarray(self.shape + self.extra_shape * counts)
