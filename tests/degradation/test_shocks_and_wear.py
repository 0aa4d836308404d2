from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from wearout import InputError, NoEstimateError
from wearout.degradation import (
    GammaProcess,
    GammaWear,
    StressedWear,
    WienerProcess,
    delta_shock_life,
    fit_gamma_process,
    fit_stressed_wear,
    fit_wiener_process,
    overload_probability,
    shock_life,
)
from wearout.systems import FixedTime

STRESS = {"stress_mean": 10, "stress_sd": 1, "stress_limit": 10.5, "drift": 0.22}
UNIT = StressedWear(
    mean_increment=0.05,
    failure_level=1,
    wear_sensitivity=0.005,
    age_sensitivity=0.01,
    stress_survival=0.96,
    **STRESS,
)


def test_cumulative_exponential_shocks_are_a_race_of_two_poisson_counts():
    t = np.array([0.5, 4, 10, 20])
    life = shock_life(2, stats.expon(scale=3), total_limit=30)
    assert life.reliability(t) == pytest.approx(stats.skellam.cdf(0, 2 * t, 10), rel=1e-4)
    assert shock_life(2, stats.expon(), single_limit=3).mean() == pytest.approx(np.exp(3) / 2)


def test_mixed_and_close_shocks_against_simulation():
    rng, size = np.random.default_rng(0), stats.lognorm(1)
    sizes, gaps = size.rvs((20_000, 90), rng), rng.exponential(0.5, (20_000, 90))
    cases = [
        (shock_life(2, size, total_limit=25, single_limit=8), (sizes.cumsum(1) > 25) | (sizes > 8)),
        (delta_shock_life(2, recovery=0.1), (gaps < 0.1) & (np.arange(90) > 0)),
    ]
    for life, fatal in cases:
        lives = gaps.cumsum(1)[np.arange(20_000), fatal.argmax(1)]
        assert stats.kstest(lives, life.failure_probability).pvalue > 0.01


@pytest.mark.parametrize(
    "life",
    [
        shock_life(2, stats.expon(), total_limit=6, single_limit=3),
        delta_shock_life(2, recovery=0.1),
        GammaProcess(shape=2, scale=0.5).life(4),
        GammaProcess(shape=80, scale=0.5).life(4),
        GammaProcess(shape=0.3, scale=0.5, power=1.7).life(4, wear=1, age=2),
    ],
)
def test_the_hazard_adds_up_to_the_cumulative_hazard(life):
    assert integrate.quad(life.hazard, 0, 6, points=[0.1, 0.2], epsabs=1e-7)[0] == pytest.approx(
        life.cumulative_hazard(6), rel=1e-5
    )
    assert life.reliability([0, np.inf]).tolist() == [1, 0]
    assert life.failure_probability(life.quantile(0.3)) == pytest.approx(0.3)


@pytest.mark.parametrize("gap", [0, 10, 40])
def test_normal_stress_against_normal_strength(gap):
    found = overload_probability(stress=stats.norm(2, 3), strength=stats.norm(2 + gap, 4))
    assert found == pytest.approx(stats.norm.sf(gap / 5), rel=1e-6, abs=0)


def test_passage_times_in_closed_form():
    assert GammaProcess(shape=2, scale=0.1).life(5, wear=1).mean() == pytest.approx((40 + 0.5) / 2)
    t, life = np.array([2.0, 5, 9]), WienerProcess(drift=2, volatility=3).life(10)
    spread = 3 * t**0.5
    crossed = stats.norm.cdf((2 * t - 10) / spread) + np.exp(40 / 9) * stats.norm.sf(
        (2 * t + 10) / spread
    )
    assert life.failure_probability(t) == pytest.approx(crossed)


def test_even_steps_are_a_plain_gamma_or_normal_sample():
    wear = GammaProcess(shape=1.5, scale=0.2).sample([2, 4, 6, 8], paths=30, seed=0)
    steps, order = np.diff(wear, prepend=0).ravel(), np.random.default_rng(0).permutation(120)
    time, unit = np.tile([2, 4, 6, 8], 30)[order], order // 4
    fit, (shape, _, scale) = (
        fit_gamma_process(time, wear.ravel()[order], unit=unit),
        stats.gamma.fit(steps, floc=0),
    )
    assert (2 * fit.shape, fit.scale) == pytest.approx((shape, scale))
    fit = fit_wiener_process(time, wear.ravel()[order], unit=unit)
    assert (2 * fit.drift, 2**0.5 * fit.volatility) == pytest.approx(stats.norm.fit(steps))


def test_uneven_steps_give_back_their_process():
    times, unit = [0.5, 1, 3, 4, 9], np.repeat(range(2000), 5)
    truth = GammaProcess(shape=1.5, scale=0.2, power=1.6)
    wear = truth.sample(times, paths=2000, seed=1).ravel()
    fit = fit_gamma_process(times * 2000, wear, unit=unit, power=1.6)
    assert (fit.shape, fit.scale) == pytest.approx((1.5, 0.2), rel=0.04)
    wear = WienerProcess(drift=2, volatility=3).sample(times, paths=2000, seed=1).ravel()
    fit = fit_wiener_process(times * 2000, wear, unit=unit)
    assert (fit.drift, fit.volatility) == pytest.approx((2, 3), rel=0.04)


@pytest.mark.parametrize("k", [1, 5, 20])
def test_deloux_equation_4_10(k):
    stress = (1 - 0.04 * stats.norm.sf(0.5)) ** k * np.exp(-0.01 * k * (k + 1) / 2)

    def density(x):
        return 20 * np.exp(-20.005 * x) * (-20 * np.expm1(-0.005 * x) / 0.005) ** (k - 1)

    expected = stress * integrate.quad(density, 0, 1)[0] / np.prod(np.arange(1.0, k))
    assert UNIT.reliability(k + 0.5) == pytest.approx(expected, rel=2e-4)


def test_means_and_modes():
    assert replace(UNIT, age_sensitivity=0).mean() == pytest.approx(18.2, abs=0.05)
    plain = replace(UNIT, age_sensitivity=0, wear_sensitivity=0, stress_survival=1)
    assert plain.mean_residual_life(wear=0.6, age=7) == pytest.approx(9, rel=1e-4)
    table, ends = UNIT.life_table(), UNIT.simulate(20_000, seed=0).query("failed")
    assert table.sum(axis=1).tolist() == pytest.approx([1] * len(table))
    assert table["wear"].iloc[-1] == pytest.approx(np.mean(ends["wear"] >= 1), abs=0.006)
    assert UNIT.mean() == pytest.approx(ends["period"].mean(), abs=0.12)


def test_momentary_stress_is_a_binomial_mixture():
    unit, n = (
        GammaWear(
            shape=0.1, scale=0.2, failure_level=2, effect="momentary", extra_shape=0.3, **STRESS
        ),
        np.arange(51),
    )
    expected = stats.binom.pmf(n, 50, stats.norm.sf(0.5)) @ stats.gamma.cdf(
        2, 5 + 0.3 * n, scale=0.2
    )
    assert unit.reliability(50) == pytest.approx(expected, rel=1e-3)


def test_the_unit_is_recovered_from_its_simulation():
    truth = replace(UNIT, wear_sensitivity=0.1)
    fit = fit_stressed_wear(
        truth.simulate(20_000, after=4, seed=0), failure_level=1, stress_limit=10.5
    )
    assert vars(fit) == pytest.approx(vars(truth), rel=0.1)
    assert fit.stress_survival == pytest.approx(0.96, abs=0.005)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: shock_life(1, stats.expon()), InputError, "never fail"),
        (lambda: shock_life(-1, stats.expon(), total_limit=1), InputError, "rate"),
        (lambda: fit_gamma_process([1, 2, 3], [1, 3, 2]), InputError, r"wear\[2\].*Wiener"),
        (lambda: fit_gamma_process([1, 1, 3], [1, 2, 3]), InputError, "repeated"),
        (lambda: fit_gamma_process([1, 2, 3], [2, 4, 6]), NoEstimateError, "differ in speed"),
        (lambda: fit_wiener_process([1, 2], [-1, -3]), NoEstimateError, "sign"),
        (lambda: GammaProcess(shape=1, scale=1).life(2, wear=3), InputError, "already"),
        (lambda: replace(UNIT, stress_survival=1.056), InputError, "above 1"),
        (lambda: replace(UNIT, mean_increment=1e-9).mean(), InputError, "longer time steps"),
        (
            lambda: fit_stressed_wear(UNIT.simulate(9, seed=0), failure_level=1, stress_limit=10.5),
            NoEstimateError,
            "after a failure",
        ),
        (
            lambda: fit_stressed_wear(
                UNIT.simulate(9, seed=0)[1:], failure_level=1, stress_limit=10.5
            ),
            InputError,
            "must count",
        ),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_fixed_strength_or_a_fixed_stress():
    varied, fixed = stats.weibull_min(2, scale=10), FixedTime(10)
    assert overload_probability(stress=varied, strength=fixed) == pytest.approx(np.exp(-1))
    assert overload_probability(stress=fixed, strength=varied) == pytest.approx(1 - np.exp(-1))
