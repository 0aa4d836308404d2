import numpy as np
import pytest
from scipy import stats

from wearout import InputError
from wearout.systems import FixedTime, MarkovChain, SemiMarkov

RUNS = 20_000
FLIP = MarkovChain({("up", "down"): 1, ("down", "up"): 1})


def assert_estimates(found, mean, variance):
    """Both the value and its reported error are judged by the true error, sqrt(variance / runs)."""
    error = np.sqrt(variance / RUNS)
    assert found.standard_error == pytest.approx(error, rel=0.03)
    assert found.value == pytest.approx(mean, abs=4 * error)


def test_estimates_and_errors_of_a_unit_that_is_never_repaired():
    # With T exponential of mean 2, the share of 4 hours spent up is min(T, 4) / 4. By integration
    # its first two moments are (1 - e^-2) / 2 and (1 - 3 e^-2) / 2. The rest are coin tosses.
    found = MarkovChain({("up", "down"): 0.5}).simulate(4, start="up", runs=RUNS, seed=1)
    alive = np.exp(-2)
    share, square = (1 - alive) / 2, (1 - 3 * alive) / 2
    assert_estimates(found.time_shares["up"], share, square - share**2)
    assert_estimates(found.at_end["up"], alive, alive * (1 - alive))
    assert_estimates(found.frequencies["down"], (1 - alive) / 4, alive * (1 - alive) / 16)
    assert found.frequencies["up"] == (0, 0)


def test_the_frequency_of_failure_and_its_error_from_a_poisson_count():
    # The number of moves in 5 hours is Poisson, and the first, third, fifth... are failures.
    moves = np.arange(60)
    chances, frequency = stats.poisson(5).pmf(moves), np.ceil(moves / 2) / 5
    mean = chances @ frequency
    found = FLIP.simulate(5, start="up", runs=RUNS, seed=2).frequencies["down"]
    assert_estimates(found, mean, chances @ (frequency - mean) ** 2)


@pytest.mark.parametrize("unit", [1e-15, 0.1, 1e15])
def test_fixed_times_are_simulated_exactly_up_to_a_move_at_the_very_end(unit):
    # By hand: up 0-2, down 2-3, up 3-5, down 5-6, and up again at 6.
    model = SemiMarkov({("up", "down"): FixedTime(2 * unit), ("down", "up"): FixedTime(unit)})
    found = model.simulate(6 * unit, start="up", runs=2, seed=1)
    assert found.time_shares["up"] == pytest.approx((4 / 6, 0))
    assert found.frequencies["up"].value * unit == pytest.approx(2 / 6)
    assert found.at_end["up"] == (1, 0)
    assert model.simulate(5.9 * unit, start="up", runs=2, seed=1).at_end["up"] == (0, 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: FLIP.simulate(1, start="up", runs=1, seed=1), "runs is 1"),
        (lambda: FLIP.simulate(1e4, start="up", runs=10**5, seed=1), "1,000,000,000 moves"),
        (lambda: FLIP.simulate(1e6, start="up", runs=2, seed=1), "moves in one run"),
        (lambda: FLIP.simulate(1e-9, start="up", runs=10**8, seed=1), "200,000,000 runs times"),
        (lambda: FLIP.simulate(1, start="up", seed=1).at_end.total(["up", "down"]), "correlated"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
