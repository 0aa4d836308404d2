from itertools import pairwise

import numpy as np
import pytest
from scipy import integrate, stats

from wearout import InputError
from wearout.life import LifeData, goodness_of_fit


def distances(waits, failed, end):
    """Both statistics by their definitions, from scipy's Kaplan-Meier curve up to ``end``."""
    model = stats.expon(scale=waits.sum() / failed.sum())
    seen = stats.ecdf(stats.CensoredData.right_censored(waits, ~failed)).cdf
    largest = area = 0
    for low, high in pairwise([0, *np.sort(waits[failed & (waits < end)]), end]):
        level, ends = seen.evaluate(low), model.cdf([low, high])
        largest = max(largest, *abs(level - ends))
        area += integrate.quad(lambda f, s=level: (s - f) ** 2 / (f * (1 - f)), *ends)[0]
    return largest, waits.size * area


@pytest.mark.parametrize("entry", [0, 0.5])
@pytest.mark.parametrize(
    ("units", "running", "end"),
    [
        (6, [2, 6], 6),  # ten are never at risk, so the whole curve is used
        (16, [2, 16], 8),  # the failure at 8 is the first with fewer than ten at risk
        (16, range(9, 17), 8),
        (16, range(6, 17), 16),  # every failure has ten at risk
    ],
)
def test_censored_statistics_by_their_definitions(units, running, end, entry):
    # An exponential has no memory, so a common entry age changes nothing.
    waits = np.arange(1.0, units + 1)
    failed = ~np.isin(waits, running)
    data = LifeData(entry + waits, failed, entry=[entry] * units)
    found = goodness_of_fit(data, "exponential", runs=20, seed=1)
    expected = distances(waits, failed, end)
    assert (found.kolmogorov_smirnov, found.anderson_darling) == pytest.approx(expected)


def test_a_p_value_counts_the_observed_sample_among_the_simulated_ones():
    # No exponential sample is so tight, so the observed one is the worst of 20 + 1.
    found = goodness_of_fit(LifeData(np.arange(100, 110)), "exponential", runs=20, seed=1)
    assert (found.kolmogorov_smirnov_p, found.anderson_darling_p) == (1 / 21, 1 / 21)
    assert (found.simulated.shape, found.unfitted) == ((20, 2), 0)


@pytest.mark.parametrize("entry", [0, 0.5, 30])
def test_simulated_units_enter_and_are_censored_as_the_real_ones_were(entry):
    # All are watched for 4 hours, and the fitted mean life is (1 + 2 + 3 + 3 * 4) / 3 = 6. The same
    # experiment is repeated here with numpy, and its Kolmogorov-Smirnov distances worked out.
    data = LifeData(entry + np.arange(1, 5), [1, 1, 1, 0], [entry] * 4, count=[1, 1, 1, 3])
    found = goodness_of_fit(data, "exponential", runs=300, seed=1)
    peer = []
    for lives in np.sort(np.random.default_rng(2).exponential(6, (1000, 6))):
        if failures := np.sum(lives < 4):
            ages = [0, *lives[:failures], 4 if failures < 6 else np.inf]
            model = 1 - np.exp(-np.array(ages) * failures / np.minimum(lives, 4).sum())
            seen = np.arange(failures + 1) / 6
            peer.append(max(*abs(seen - model[:-1]), *abs(seen - model[1:])))
    assert stats.ks_2samp(found.simulated[:, 0], peer).pvalue > 0.01
    # A sample has no failure with the chance exp(-4), so about 5 of 300 have no estimate.
    assert 0 < found.unfitted == 300 - len(found.simulated) < 15


def test_too_few_runs_or_too_much_work():
    with pytest.raises(InputError, match="runs is 19"):
        goodness_of_fit(LifeData([1, 2, 3]), runs=19, seed=1)
    with pytest.raises(InputError, match="units times runs"):
        goodness_of_fit(LifeData([1, 2, 3], count=[10**5] * 3), runs=1000, seed=1)
    assert goodness_of_fit(LifeData([1, 2, 3]), runs=20, seed=1).unfitted == 0


def test_the_curves_are_compared_from_the_earliest_entry():
    # All enter before the first failure, so the Kaplan-Meier curve is that of the ages. The fitted
    # mean is (1 + 1.5 + 3.5) / 3 = 2, and the largest gap is F(1), just before the first step.
    data = LifeData([1, 2, 4], entry=[0, 0.5, 0.5])
    found = goodness_of_fit(data, "exponential", runs=20, seed=1)
    assert found.kolmogorov_smirnov == pytest.approx(1 - np.exp(-0.5))
