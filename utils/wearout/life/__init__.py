"""Life data, lifetime distributions, and the ways to get from one to the other."""

from wearout.life._approximation import WeibullApproximation, approximate_weibull
from wearout.life._bootstrap import Bootstrap
from wearout.life._data import LifeData
from wearout.life._distributions import Exponential, Weibull
from wearout.life._fit import WeibullFit, fit_weibull
from wearout.life._kaplan_meier import KaplanMeier, kaplan_meier
from wearout.life._lifetime import Lifetime
from wearout.life._renewal import renewal_function

__all__ = [
    "Bootstrap",
    "Exponential",
    "KaplanMeier",
    "LifeData",
    "Lifetime",
    "Weibull",
    "WeibullApproximation",
    "WeibullFit",
    "approximate_weibull",
    "fit_weibull",
    "kaplan_meier",
    "renewal_function",
]
