"""Section 4.5: the forecast of Darguina's load."""

import math
from collections.abc import Iterator

import numpy as np
from scipy import stats

from wearout.ledger._entry import Entry, Judge, agrees

judge = Judge("medjoudj2009")
_THETA, _CONSTANT = np.array([0.8619, 0.7462, 0.6746]), 3.9756


def _smallest_root(sign: int) -> float:
    return float(abs(np.polynomial.polynomial.polyroots([1, *(sign * _THETA)])).min())


def entries() -> Iterator[Entry]:
    yield judge.reproduced(
        "Table 4.1: level of the forecast",
        "53.280",
        math.exp(_CONSTANT),
        "exp(C), allowing for the rounding of C. It is the median, and not the mean.",
        slack=math.exp(_CONSTANT) * 5e-5,
    )
    for month, printed in (("April", "64.002"), ("May", "60.176"), ("June", "55.615")):
        yield judge.unavailable(f"Table 4.1: {month} 2006", printed, "The series is not printed.")
    yield from judge.row(
        [f"Section 4.5.3: t for {name}" for name in ("theta 1", "theta 2", "theta 3", "C")],
        "11.38 8.55 7.10 32.77",
        np.append(_THETA, _CONSTANT) / [0.0757, 0.0872, 0.0949, 0.1213],
        "The estimate over its standard error. We allow one unit in the last digit, which is cut.",
        slack=0.005,
    )
    yield judge.corrected(
        "Section 4.5.3: smallest root of the MA(3)",
        "invertible",
        _smallest_root(-1),
        "With the printed minus signs a root is below 1, so it is not. With plus signs it is.",
        cause=_smallest_root(-1) < 1 < _smallest_root(1),
    )
    yield judge.unavailable("Section 4.5.4: Ljung-Box statistic", "4.95", "No series is printed.")
    yield judge.corrected(
        "Section 4.5.4: its 5% limit",
        "26.30",
        stats.chi2.isf(0.05, 13),
        "Printed for 16 degrees of freedom. Three fitted terms leave 13. The model still passes.",
        cause=agrees("26.30", stats.chi2.isf(0.05, 16)),
    )
