"""Estimating a unit that can fail by wear or by a shock."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from wearout import _checks as check
from wearout._checks import Array
from wearout._errors import InputError, NoEstimateError
from wearout.degradation._stressed import StressedWear

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ("unit", "period", "wear", "reading", "failed")


def fit_stressed_wear(
    records: "pd.DataFrame", *, failure_level: float, stress_limit: float
) -> StressedWear:
    """Fit by maximum likelihood, to units that had no maintenance. The two levels must be known.

    Args:
        records: A row for every period of every unit, in order, as from
            :meth:`StressedWear.simulate`. A unit need not have failed. The drift comes from the
            rows after a failure, so there must be some.
    """
    if not set(_COLUMNS) <= set(getattr(records, "columns", ())):
        raise InputError(f"records must be a table with the columns {', '.join(_COLUMNS)}.")
    period, wear = (check.ages(name, records[name]) for name in ("period", "wear"))
    reading, failed = (
        check.column("reading", records["reading"]),
        check.flags("failed", records["failed"]),
    )
    level, limit = (
        check.positive("failure_level", failure_level),
        check.number("stress_limit", stress_limit),
    )
    units = records.assign(wear=wear, failed=failed).groupby("unit", sort=False, dropna=False)
    rule = "must count 1, 2, 3... within its unit"
    check.require("period", period, period == units.cumcount() + 1, rule)
    down = units["failed"].cumsum().to_numpy()
    check.require("failed", failed, failed == (down > 0), "must stay true once the unit has failed")
    check.require("failed", failed, failed | (wear < level), "must be true at failure_level")
    steps, running = wear - units["wear"].shift(fill_value=0).to_numpy(), down <= 1
    check.require("wear", wear, (steps >= 0) | ~running, "cannot fall")

    since = np.maximum(down - 1, 0)
    exposed = running & (wear < level)
    causes = np.column_stack([wear, period, reading > limit])[exposed]
    shocks = failed[exposed]
    if not since.any() or shocks.all() or np.linalg.matrix_rank(causes[~shocks]) < 3:
        raise NoEstimateError(
            "A fit needs readings from after a failure, and both calm and stressed periods that "
            "units survived."
        )
    drift, mean = np.polyfit(since, reading, 1)
    drift, mean = (drift, mean) if drift > 0 else (0.0, reading.mean())
    by_wear, by_age, by_stress = _sensitivities(causes, shocks)
    return StressedWear(
        mean_increment=steps[running].mean(),
        failure_level=level,
        wear_sensitivity=by_wear,
        age_sensitivity=by_age,
        stress_mean=mean,
        stress_sd=np.std(reading - drift * since),
        stress_limit=limit,
        stress_survival=math.exp(-by_stress),
        drift=drift,
    )


def _sensitivities(causes: Array, shocks: NDArray[np.bool_]) -> Array:
    """A period is survived with the probability exp(-causes @ x). The likelihood is concave."""
    if not shocks.any():
        return np.zeros(3)
    unit = shocks.sum() / causes[~shocks].sum(axis=0)  # then x is each cause's share of the shocks
    fatal = causes[shocks] * unit

    def badness(x: Array) -> tuple[float, Array]:
        risk = np.clip(fatal @ x, 1e-12, 700)
        slope = 1 - (fatal / np.expm1(risk)[:, None]).mean(axis=0)
        return x.sum() - np.log(-np.expm1(-risk)).mean(), slope

    found = optimize.minimize(
        badness, np.full(3, 1 / 3), jac=True, method="SLSQP", bounds=[(0, 2)] * 3, tol=1e-13
    )
    return np.asarray(found.x.round(10) * unit)
