"""The simulator and the adaptive policies, on cases that can be followed by hand."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest

from wearout import InputError
from wearout.degradation import GammaWear, StressedWear, SwitchingWear
from wearout.maintenance import (
    Actions,
    InspectionCosts,
    InspectionPolicy,
    Seen,
    compare_policies,
    simulate_policy,
    switching_policy,
    tracking_policy,
)

COSTS = InspectionCosts(
    inspection=1, check=0.25, service=2, preventive=30, corrective=100, downtime=25
)
ALWAYS_STRESSED = {"stress_mean": 10, "stress_sd": 1, "stress_limit": -math.inf, "drift": 0}
# These two wear by 1 per unit of time, with next to no scatter.
STEADY = GammaWear(shape=1e12, scale=1e-12, failure_level=10.2, **ALWAYS_STRESSED)
FLOWING = SwitchingWear(shape=1e12, scale=1e-12, failure_level=10.2, step=0.5)
# This one fails in each period with the chance 1/2.
COIN = StressedWear(
    mean_increment=0.05,
    failure_level=9,
    wear_sensitivity=0,
    age_sensitivity=0,
    stress_survival=0.5,
    **ALWAYS_STRESSED,
)


def simulate(unit, policy, cycles=2):
    return simulate_policy(unit, policy, COSTS, cycles=cycles, seed=0)


def test_the_standard_errors_of_a_geometric_life_in_closed_form():
    # With an inspection every 2 periods, their number N is geometric, of mean 4/3 and variance
    # 4/9. The downtime D is independent of it: 1 with the chance 2/3, and else 0. A cycle lasts 2N
    # and costs N + 100 + 25 D. The error of a ratio is that of cost - rate * length, over length.
    cycles, policy = 20_000, InspectionPolicy(period=2)
    rate = (4 / 3 + 100 + 25 * 2 / 3) / (8 / 3)
    expected = {
        "cost_rate": (rate, ((1 - 2 * rate) ** 2 * 4 / 9 + 25**2 * 2 / 9) / (8 / 3) ** 2),
        "cycle_length": (8 / 3, 16 / 9),
        "inspections": (4 / 3, 4 / 9),
        "downtime": (2 / 3, 2 / 9),
    }
    found = simulate(COIN, policy, cycles)
    for name, (mean, variance) in expected.items():
        estimate, error = getattr(found, name), math.sqrt(variance / cycles)
        assert estimate.value == pytest.approx(mean, abs=4 * error), name
        assert estimate.standard_error == pytest.approx(error, rel=0.04), name

    # Replacement in every period costs 30 or 100, with even chances: a deviation of 35.
    policies = {"inspect": policy, "replace": InspectionPolicy(replacement_age=1)}
    table = compare_policies(COIN, policies, COSTS, cycles=cycles, seed=0)
    errors = np.sqrt(np.array([expected["cost_rate"][1], 35**2]) / cycles)
    assert table["standard_error"].tolist() == pytest.approx(errors, rel=0.04)
    assert table["saving"].tolist() == pytest.approx([0, rate - 65], abs=4 * errors.sum())


def test_two_cycles_by_hand():
    def policy(seen):  # the first is serviced at 1 and replaced at 2, and the other replaced at 6
        first = np.arange(seen.last_wear.size) == 0
        return Actions(
            service=first & (seen.age == 1), replace=(first & (seen.age == 2)) | (seen.age == 6)
        )

    # The error of the mean of two values is half their gap. The costs are 32 and 30, which lie
    # 16.5 above and below the rate, 62 / 8, times the length.
    found = simulate(STEADY, policy)
    assert found.cycle_length == pytest.approx((4, 2))
    assert found.services == pytest.approx((0.5, 0.5))
    assert found.cost_rate == pytest.approx((62 / 8, 16.5 / 4))


def test_a_failure_in_continuous_time_is_dated_to_the_middle_of_its_step():
    # By hand: it fails in the step from 10 to 10.5, and the third inspection finds it at 12.
    found = simulate(FLOWING, InspectionPolicy(period=4))
    expected = [(3 + 100 + 25 * 1.75) / 12, 12, 3, 0, 0, 1, 1.75]
    assert [value for value, _ in astuple(found)] == pytest.approx(expected)


@pytest.mark.parametrize(("date", "step"), [(8.2, 8), (8.3, 8.5)])
def test_a_date_falls_on_the_nearest_step(date, step):
    inspected = InspectionPolicy(period=date, threshold=0)
    for policy in (
        inspected,
        InspectionPolicy(replacement_age=date),
        switching_policy(calm=inspected, stressed=inspected),
        tracking_policy([inspected, inspected]),
    ):
        assert simulate(FLOWING, policy).cycle_length.value == step


def test_what_a_policy_sees_under_constant_stress():
    rows = []

    def policy(seen):
        times = (seen.stressed_time, seen.since_inspection, seen.stressed_since_inspection)
        rows.append([seen.age, *(each[0] for each in times), seen.last_wear[0]])
        return Actions(inspect=seen.age == 1, replace=seen.age == 2)

    simulate(replace(FLOWING, stressed_share=1), policy)
    by_hand = [[0.5, 0, 0.5, 0, 0], [1, 0.5, 1, 0.5, 0], [1.5, 1, 0.5, 0, 1], [2, 1.5, 1, 0.5, 1]]
    assert np.array(rows) == pytest.approx(np.array(by_hand), abs=1e-4)


def test_each_cycle_can_have_its_own_threshold():
    def policy(seen):  # at 3 the wear is 3, so the first cycle ends; the other goes on to 9
        thresholds = np.array([2.5, math.inf]) if seen.age == 3 else 0
        return Actions(inspect=seen.age in (3, 9), threshold=thresholds)

    assert simulate(STEADY, policy).cycle_length.value == (3 + 9) / 2


@pytest.mark.parametrize(("wrong", "message"), [(-1.0, "negative"), (11.0, "above the failure")])
def test_one_bad_threshold_among_good_ones_is_refused(wrong, message):
    with pytest.raises(InputError, match=message):
        simulate(STEADY, lambda seen: Actions(replace=True, threshold=np.array([5, wrong])))


@pytest.mark.parametrize(
    ("step", "policy"),
    [
        (1, InspectionPolicy(period=4)),  # a tenth of the life
        (0.5, InspectionPolicy(period=2.2, replacement_age=8)),  # the period would move by 9%
        (0.5, InspectionPolicy(period=2, replacement_age=2.2)),
    ],
)
def test_a_coarse_step_is_refused(step, policy):
    with pytest.raises(InputError, match="too coarse"):
        simulate(replace(FLOWING, step=step), policy)


@pytest.mark.parametrize(
    ("thresholds", "share", "period", "threshold"),
    # Read by hand from the lines through the three policies. One threshold makes two bands, whose
    # middles are 1/4 and 3/4, and none makes a single band.
    [
        (None, 0.1, 38, 1.04),
        (None, 0.5, 30, 1.2),
        (None, 0.9, 14, 1.68),
        (1, 0, 40, 1),
        (1, 0.1, 35, 1.1),
        (1, 0.6, 20, 1.5),
        (1, 1, 10, 1.8),
        (1, 1 - 1e-15, 10, 1.8),  # a sum of steps can fall short of the age by rounding
        (0, 0.9, 30, 1.2),
    ],
)
def test_a_tracking_policy_interpolates_by_the_share_of_stress(
    thresholds, share, period, threshold
):
    by_share = [InspectionPolicy(period=a, threshold=b) for a, b in ((40, 1), (30, 1.2), (10, 1.8))]
    stressed, zeros = np.full(2, share > 0), np.zeros(2)
    seen = Seen(
        age=100,
        step=0.5,
        reading=zeros,
        stressed=stressed,
        stressed_time=100 * share - 0.5 * stressed,  # it leaves out the present step
        since_inspection=np.array([period - 0.5, period]),
        stressed_since_inspection=zeros,
        stressed_at_inspection=stressed,
        last_wear=zeros,
    )
    orders = tracking_policy(by_share, thresholds=thresholds)(seen)
    assert orders.inspect.tolist() == [False, True]
    assert orders.threshold == pytest.approx([threshold] * 2)
