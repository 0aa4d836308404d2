"""Weibull paper: median ranks, and straight lines through them."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wearout import _checks as check
from wearout._errors import NoEstimateError
from wearout._results import Result
from wearout.life._data import LifeData, exact_records
from wearout.life._distributions import Weibull
from wearout.life._fit import _require_failures_after

if TYPE_CHECKING:
    import pandas as pd


def median_ranks(data: LifeData) -> "pd.DataFrame":
    """A row per failure: its ``time``, its ``rank``, and the ``probability`` at which to plot it.

    Ranks are adjusted for units still running, by Johnson's method; at a tie the failure comes
    first. The probability is Benard's (rank - 0.3) / (n + 0.4). At most 10 million units.

    >>> median_ranks(LifeData([10, 20, 30], failed=[1, 0, 1]))["rank"].tolist()
    [1.0, 2.5]
    """
    import pandas as pd

    time, failed, _, count = exact_records(data, "Ranking", late=False)
    check.at_most("units", count.sum(), 1e7, "Use kaplan_meier.")
    order = np.lexsort([~failed, time])
    each = np.repeat(order, count[order].astype(int))
    time, failed = time[each], failed[each]
    remaining = np.arange(time.size, 0, -1)[failed]
    ranks = (time.size + 1) * -np.expm1(np.cumsum(-np.log1p(1 / remaining)))
    ranks = ranks.round(9)
    probability = (ranks - 0.3) / (time.size + 0.4)
    return pd.DataFrame({"time": time[failed], "rank": ranks, "probability": probability})


@dataclass(frozen=True, repr=False)
class RankRegression(Result):
    """A line on Weibull paper. ``r_squared`` is high for almost any data, so it is not a test."""

    distribution: Weibull
    r_squared: float

    def _rows(self) -> dict[str, object]:
        life = self.distribution
        return {"shape": life.shape, "scale": life.scale, "R²": self.r_squared}


def rank_regression(data: LifeData, *, errors_in: str = "time") -> RankRegression:
    """Fit a two-parameter Weibull by least squares on Weibull paper.

    ``errors_in="time"`` minimises the horizontal gaps ("x on y"), and ``"probability"`` the
    vertical ones ("y on x").

    >>> round(rank_regression(LifeData([410, 560, 690, 830, 1010, 1320])).distribution.shape, 4)
    2.5472
    """
    check.one_of("errors_in", errors_in, ("time", "probability"))
    ranks = median_ranks(data)
    _require_failures_after(data, 0.0)
    x, y = np.log(ranks["time"].to_numpy()), np.log(-np.log1p(-ranks["probability"].to_numpy()))
    if np.ptp(x) == 0:
        raise NoEstimateError("A line needs failures at two different ages. Try fit_weibull.")
    (xx, xy), (_, yy) = np.cov(x, y)
    shape = yy / xy if errors_in == "time" else xy / xx
    life = Weibull(shape=shape, scale=math.exp(x.mean() - y.mean() / shape))
    return RankRegression(life, float(xy**2 / (xx * yy)))
