"""The exact cost of a policy and the search for the best, against units that have closed forms."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from wearout import InputError
from wearout.degradation import GammaWear, StressedWear, SwitchingWear
from wearout.maintenance import InspectionCosts, InspectionPolicy, evaluate_policy, optimal_policy

COSTS = InspectionCosts(
    inspection=1, check=0.25, service=2, preventive=30, corrective=100, downtime=25
)
STRESS = {"stress_mean": 10, "stress_sd": 2, "stress_limit": 11, "drift": 0}
# Two ways to describe exponential steps of wear, of which 20 on average fit in a life.
WEAR = GammaWear(shape=1, scale=0.1, failure_level=2, **STRESS)
NO_SHOCKS = StressedWear(
    mean_increment=0.1,
    failure_level=2,
    wear_sensitivity=0,
    age_sensitivity=0,
    stress_survival=1,
    **STRESS,
)


def poisson_rates(costs, period, thresholds, steps=1, mean=20):
    """The cost rate of WEAR by threshold, or of a unit that takes several steps in each period.

    Exponential steps mark out a Poisson process. So the numbers of them that end below the
    threshold, and between it and the failure level, are independent Poisson counts.
    """
    counts, means = np.arange(2 * mean + 20), np.reshape(thresholds, (-1, 1)) / 2 * mean
    below, between = stats.poisson.pmf(counts, means), stats.poisson.pmf(counts, mean - means)
    inspections = np.ceil((counts + 1) / (period * steps))
    late = period * inspections[:, None] - np.ceil((counts[:, None] + counts + 1) / steps)
    ending = np.where(late >= 0, costs.corrective + costs.downtime * late, costs.preventive)
    paid = costs.inspection * (below @ inspections) + np.sum(below @ ending * between, axis=1)
    return paid / (period * (below @ inspections))


@pytest.mark.parametrize("unit", [WEAR, NO_SHOCKS])
@pytest.mark.parametrize(("period", "threshold"), [(1, 0.004), (3, 1.4), (8, 2), (17, 0)])
def test_the_cost_of_exponential_steps(unit, period, threshold):
    found = evaluate_policy(unit, InspectionPolicy(period=period, threshold=threshold), COSTS)
    assert found.cost_rate == pytest.approx(poisson_rates(COSTS, period, threshold)[0], rel=2e-4)


@pytest.mark.parametrize("unit", [WEAR, NO_SHOCKS])
@pytest.mark.parametrize(
    "prices",
    [
        {},
        {"inspection": 0.01},
        {"inspection": 8},
        {"preventive": 0.01, "inspection": 0.01, "corrective": 1e4},
        {"corrective": 30, "downtime": 5},
    ],
)
def test_the_best_inspections_are_those_of_an_exhaustive_search(unit, prices):
    costs, thresholds = replace(COSTS, **prices), np.linspace(0, 2, 101)
    least = min(poisson_rates(costs, period, thresholds).min() for period in range(1, 25))
    best = optimal_policy(unit, costs, "inspections")
    assert best.control_limit == math.inf
    assert poisson_rates(costs, best.period, best.threshold)[0] == pytest.approx(least, rel=1e-5)


@pytest.mark.parametrize(("shape", "life", "inspection"), [(10, 10, 2), (10, 10, 5), (5, 8, 1)])
def test_the_best_of_several_valleys_is_that_of_an_exhaustive_search(shape, life, inspection):
    # A gamma step of a whole shape is that many exponential ones. Steady wear favours some periods.
    costs, thresholds = replace(COSTS, inspection=inspection), np.linspace(0, 2, 101)
    steps = {"steps": shape, "mean": shape * life}
    least = min(poisson_rates(costs, period, thresholds, **steps).min() for period in range(1, 12))
    best = optimal_policy(
        replace(WEAR, shape=shape, scale=2 / (shape * life)), costs, "inspections"
    )
    found = poisson_rates(costs, best.period, best.threshold, **steps)[0]
    assert found == pytest.approx(least, rel=1e-4)


@pytest.mark.parametrize("prices", [{}, {"preventive": 1e-7}, {"corrective": 30, "downtime": 1.6}])
def test_the_best_age_is_that_of_an_exhaustive_search(prices):
    # Replacement at an age is a free inspection that always ends in a replacement.
    costs = replace(COSTS, inspection=0, **prices)
    age = min(range(1, 60), key=lambda age: poisson_rates(costs, age, 0)[0])
    assert optimal_policy(WEAR, costs, "age") == InspectionPolicy(replacement_age=age)


@pytest.mark.parametrize(("drift", "check", "downtime"), [(0, 30, 7), (0, 1, 25), (16, 30, 25)])
def test_the_best_chart_is_that_of_an_exhaustive_search(drift, check, downtime):
    # The unit works for 20 periods on average, with a false alarm in each at the same chance. From
    # its failure on, it stays hidden for as long as each drifting reading is below the limit.
    limits = 10 + 2 * np.arange(-60, 121) / 20
    quiet = stats.norm.cdf(limits[:, None], 10 + drift * np.arange(2000), 2)
    hidden = np.cumprod(quiet, axis=1).sum(axis=1)
    rates = (check * (20 * (1 - quiet[:, 0]) + 1) + 100 + downtime * hidden) / (21 + hidden)
    costs = replace(COSTS, check=check, downtime=downtime)
    best = optimal_policy(replace(WEAR, drift=drift), costs, "chart")
    assert best.control_limit == pytest.approx(limits[rates.argmin()])


def test_free_checks_are_made_in_every_period():
    best = optimal_policy(WEAR, replace(COSTS, check=0), "chart")
    assert best == InspectionPolicy(control_limit=-math.inf)
    assert repr(best).split() == ["InspectionPolicy", "control", "limit", "-inf"]


def test_a_chart_that_costs_more_than_it_can_save_is_left_out():
    assert optimal_policy(WEAR, replace(COSTS, check=1e6)).control_limit == math.inf


def test_a_failed_unit_is_serviced_until_it_is_found():
    # By hand: it fails in period 1, is serviced at 20 and 40, and is found at 50.
    doomed = replace(NO_SHOCKS, stress_limit=-math.inf, stress_survival=0)
    found = evaluate_policy(doomed, InspectionPolicy(period=50, service_period=20), COSTS)
    assert astuple(found) == pytest.approx(((1 + 2 * 2 + 100 + 25 * 49) / 50, 50, 1, 0, 2, 1, 49))


@pytest.mark.parametrize("level", [0.5, 14, 2000])
@pytest.mark.parametrize("lives", [0.3, 0.7, 1.1, 200])
def test_a_gamma_process_that_is_replaced_only_after_failure(level, lives):
    # It works at t with the chance P(40 t, level), the regularised gamma function. A cycle holds
    # one inspection more than it passes, and is down for its length less the life.
    unit = SwitchingWear(
        shape=20, scale=3, failure_level=3 * level, acceleration=2, stressed_share=1
    )
    period = lives * (level + 0.5) / 40
    life = integrate.quad(special.gammainc, 0, 2 * level + 40, args=(level,))[0] / 40
    length = period * (1 + special.gammainc(40 * period * np.arange(1, 100), level).sum())
    found = evaluate_policy(unit, InspectionPolicy(period=period), COSTS)
    assert found.cycle_length == pytest.approx(length)
    assert (found.corrective_share, found.downtime) == pytest.approx((1, length - life), rel=2e-3)


@pytest.mark.parametrize(
    ("level", "inspection", "downtime"), [(30, 2.5, 250), (100, 20, 25), (1000, 20, 25)]
)
def test_steady_wear_is_replaced_just_before_it_would_fail(level, inspection, downtime):
    # Where inspections are dear, the best policy has one: a threshold of 0 and a period near the
    # life. Its cost follows from the gamma distribution of the wear.
    def rate(period):
        down = integrate.quad(lambda t: special.gammaincc(level * t, level), 0, period)[0]
        failed = special.gammaincc(level * period, level)
        return (inspection + 30 + 70 * failed + downtime * down) / period

    unit = SwitchingWear(shape=level, scale=1 / level, failure_level=1)
    costs = replace(COSTS, inspection=inspection, downtime=downtime)
    peer = optimize.minimize_scalar(rate, bounds=(0.5, 1))
    best = optimal_policy(unit, costs, "inspections")
    found = (best.period, evaluate_policy(unit, best, costs).cost_rate)
    assert found == pytest.approx((peer.x, peer.fun), rel=1e-4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda u: evaluate_policy(u, InspectionPolicy(control_limit=9), COSTS), "no reading"),
        (lambda u: optimal_policy(u, COSTS, service_period=2), "nothing to service"),
        (lambda u: optimal_policy(u, COSTS, "chart"), "only family"),
        (lambda u: optimal_policy(u, COSTS, "age"), "only family"),
    ],
)
def test_what_a_unit_in_continuous_time_does_not_have(call, message):
    with pytest.raises(InputError, match=message):
        call(SwitchingWear(shape=1, scale=1, failure_level=9))
