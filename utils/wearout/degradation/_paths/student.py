"""A crossing life with Student's tails, for a fleet whose spreads are only estimates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wearout import _checks as check
from wearout._checks import Array
from wearout.degradation._paths.crossing import CrossingLife
from wearout.life._distributions import normal_hazard


@dataclass(frozen=True, repr=False, eq=False)
class StudentLife(CrossingLife):
    """Where the normal life has the reliability Φ(u), this one has Student's T(u)."""

    degrees: int

    def _score(self, z: Array, wedge: Array) -> Array:
        """The u for which Φ(u) is F before the mean line crosses, and R after."""
        return np.asarray(special.ndtri_exp(np.minimum(wedge + special.log_ndtr(-np.abs(z)), 0)))

    def _cumulative_on(self, z: Array, wedge: Array) -> Array:
        tail = special.stdtr(self.degrees, self._score(z, wedge))
        return np.asarray(np.where(z > 0, -np.log1p(-tail), -np.log(tail)))

    @check.of_age
    def hazard(self, t: Array) -> ArrayLike:
        """f / R, where f is Student's density at u, times the rate at which u changes."""
        z, c, turning = self._side(t)
        wedge = self._wedge(z, c)
        u = self._score(z, wedge)
        # That rate is the normal life's density over φ(u). Written so, neither can underflow.
        rest = self._log_sweep(c, turning)
        rate = np.exp(rest - wedge) * normal_hazard(np.abs(z)) / normal_hazard(-u)
        n = self.degrees
        density = (1 + u**2 / n) ** (-(n + 1) / 2) / (np.sqrt(n) * special.beta(n / 2, 0.5))
        hazard = density * rate * np.exp(self._cumulative_on(z, wedge))
        return np.where((turning > 0) & np.isfinite(u), hazard, 0.0)
