"""Weibull paper, on which a Weibull life is a straight line."""

from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from wearout._errors import NoEstimateError
from wearout.display._layout import _axis, _place
from wearout.display._style import COLOURS
from wearout.life import LifeData, Lifetime, kaplan_meier, median_ranks
from wearout.life._adapters import as_lifetime
from wearout.life._data import life_data

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_weibull_paper(
    data: LifeData, lives: Mapping[str, Lifetime] | None = None, *, ax: "Axes | None" = None
) -> "Axes":
    """Plot the failures at their median ranks, with a labelled curve for each of ``lives``.

    With late entries the points are the middles of the Kaplan-Meier steps. Beyond 2,000 failures,
    they are thinned evenly.
    """
    import matplotlib.pyplot as plt

    if life_data(data).entry.any():
        table = kaplan_meier(data).table()
        alive = table["reliability"].to_numpy()
        time, share = table["time"].to_numpy(), 1 - (alive + np.append(1, alive[:-1])) / 2
    else:
        time, share = median_ranks(data)[["time", "probability"]].to_numpy().T
    if time.size == 0 or time[0] == 0:
        raise NoEstimateError("Weibull paper needs at least one failure, and none at age 0.")
    shown = np.unique(np.linspace(0, time.size - 1, 2000).round().astype(int))
    ax = ax or plt.subplots()[1]
    ax.plot(
        time[shown],
        _place(share[shown], "weibull"),
        "o",
        color=COLOURS["black"],
        ms=4.5,
        label="Failures",
    )
    ages = np.geomspace(time[0] / 1.5, time[-1] * 1.5, 200)
    for (label, life), style in zip((lives or {}).items(), cycle(["-", "--", "-.", ":"])):
        failed = as_lifetime(life, f"lives[{label!r}]").failure_probability(ages)
        ax.plot(ages, _place(failed, "weibull"), style, label=label)
    across = _axis("x", "log", (ages[0], ages[-1]), [])
    up = _axis("y", "weibull", (share[0] / 2, 1 - (1 - share[-1]) / 3), [])
    ax.set_xscale("log")
    ax.minorticks_off()
    ax.set_xticks(10 ** np.array(across.ticks), across.texts)
    ax.set_yticks(up.ticks, [_percent(share) for share in -np.expm1(-np.exp(up.ticks))])
    ax.set(xlim=(ages[0], ages[-1]), ylim=(up.low, up.high), xlabel="Age", ylabel="Share failed")
    ax.legend(loc="upper left")
    return ax


def _percent(share: float) -> str:
    return f"{np.format_float_positional(round(100 * share, 10), trim='-')}%"
