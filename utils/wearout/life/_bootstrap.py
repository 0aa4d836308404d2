"""The nonparametric bootstrap of a lifetime fit."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from wearout import _checks as check
from wearout._checks import Seed
from wearout._errors import NoEstimateError
from wearout._results import Interval, Result
from wearout.life._data import LifeData
from wearout.life._distributions import Weibull


@dataclass(frozen=True, repr=False, eq=False)
class Bootstrap(Result):
    """The fits to many resamples of one data set, from :meth:`WeibullFit.bootstrap`.

    Attributes:
        distributions: One for each resample that had an estimate.
        unfitted: How many resamples had none.

    >>> from wearout.life import fit_weibull
    >>> fit = fit_weibull(LifeData([41, 56, 69, 75, 83, 90, 101, 132]))
    >>> lower, upper = fit.bootstrap(200, seed=1).interval(lambda life: life.quantile(0.1))
    >>> lower < fit.distribution.quantile(0.1) < upper
    True
    """

    distributions: tuple[Weibull, ...]
    unfitted: int

    def interval(
        self,
        statistic: str | Callable[[Weibull], float],
        level: float = 0.95,
        *,
        fitted_only: bool = False,
    ) -> Interval:
        """The percentile interval of a parameter, or of any function of the distribution.

        Resamples with no estimate are not a random few, so leaving them out biases the interval.
        It is done only with ``fitted_only=True``. The statistic may be infinite.
        """
        tail = (1 - check.fraction("level", level)) / 2
        if not self.distributions or (self.unfitted and not fitted_only):
            remedy = ", or pass fitted_only=True to use the rest" if self.distributions else ""
            raise NoEstimateError(
                f"{self.unfitted} of {self.unfitted + len(self.distributions)} resamples have no "
                f"estimate. Use the profile interval or a simpler model{remedy}."
            )
        if not callable(statistic):
            check.one_of("statistic", statistic, ("shape", "scale", "location"))
            statistic = attrgetter(statistic)
        values = [statistic(life) for life in self.distributions]
        ordered = np.sort(check.column("statistic", values, infinite=True))
        outside = int(tail * (ordered.size - 1))
        return Interval(float(ordered[outside]), float(ordered[-1 - outside]))

    def _rows(self) -> dict[str, object]:
        return {
            "resamples": len(self.distributions) + self.unfitted,
            "with no estimate": self.unfitted,
        }


def resample(
    data: LifeData, refit: Callable[[LifeData], Weibull], resamples: int, seed: Seed
) -> Bootstrap:
    """Refit on ``resamples`` draws of the units, and count the draws that cannot be fitted."""
    total, random = check.whole("resamples", resamples, least=2), check.generator(seed)
    fits, unfitted = [], 0
    for _ in range(total):
        count = random.multinomial(data.units, data.count / data.units).astype(float)
        try:
            fits.append(refit(data._recounted(count)))
        except NoEstimateError:
            unfitted += 1
    return Bootstrap(tuple(fits), unfitted)
