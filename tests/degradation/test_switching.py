from dataclasses import replace

import numpy as np
import pytest

from wearout.degradation import SwitchingWear
from wearout.maintenance import Actions, InspectionCosts, simulate_policy

UNIT = SwitchingWear(
    shape=2,
    scale=0.3,
    failure_level=90,
    acceleration=4,
    stressed_share=0.25,
    switching_rate=1.5,
    step=0.5,
)
CYCLES = 10_000


def first_two_steps(unit):
    """Whether each unit was stressed in its first two steps, and its wear after the first."""
    first, second, wear = [], [], []

    def watch(seen):
        if seen.age == unit.step:
            first.extend(seen.stressed)
            return Actions(inspect=True)
        second.extend(seen.stressed)
        wear.extend(seen.last_wear)
        return Actions(replace=True)

    costs = InspectionCosts(inspection=1, preventive=1, corrective=1, downtime=1)
    simulate_policy(unit, watch, costs, cycles=CYCLES, seed=1)
    return np.array([first, second, wear])


def test_the_average_unit_wears_at_the_mean_speed():
    # By hand: 0.75 * 2 + 0.25 * 8.
    assert (UNIT.averaged().shape, UNIT.averaged().acceleration) == (3.5, 1)


def test_the_environment_is_a_two_state_chain_in_its_steady_state():
    # Such a chain changes state within t with the chance 2 p (1 - p) (1 - exp(-rate t)).
    first, second, _ = first_two_steps(UNIT)
    changed = 2 * 0.25 * 0.75 * (1 - np.exp(-1.5 * 0.5))
    found = first.mean(), second.mean(), np.mean(first != second)
    assert found == pytest.approx((0.25, 0.25, changed), abs=4 * np.sqrt(0.25 * 0.75 / CYCLES))


@pytest.mark.parametrize(("share", "shape"), [(0, 1), (1, 4)])
def test_one_step_of_wear_has_the_gamma_mean(share, shape):
    # The shape of half a unit of time is 2 / 2 when calm, and four times that under stress.
    *_, wear = first_two_steps(replace(UNIT, stressed_share=share))
    assert wear.mean() == pytest.approx(0.3 * shape, abs=4 * 0.3 * np.sqrt(shape / CYCLES))
