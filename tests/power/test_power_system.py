"""The exact tables and the simulator check each other, and both are checked by enumeration."""

import copy
import math
import tracemalloc
from collections import defaultdict
from itertools import product

import numpy as np
import pytest
from scipy import linalg, stats

from wearout import InputError, NoEstimateError, datasets
from wearout.power import (
    DeratedUnit,
    GeneratingUnit,
    Neighbour,
    OutageTable,
    PowerSystem,
    Storage,
    VariableGeneration,
    simulate_adequacy,
)
from wearout.systems import MarkovChain


def unit(capacity, out, **more):
    return GeneratingUnit(capacity, up_time=10 * (1 - out), repair_time=10 * out, **more)


def agrees(estimate, exact):
    return abs(estimate.value - exact) < 3.5 * estimate.standard_error < 0.1 * exact


TABLE = datasets.load("rts79_units")
RTS_UNITS = [
    GeneratingUnit(row.capacity_mw, up_time=row.mttf_h, repair_time=row.mttr_h)
    for row in TABLE.itertuples()
]
RTS = PowerSystem(RTS_UNITS, datasets.rts79_loads())
SMALL = PowerSystem([unit(50, 0.1), unit(40, 0.2)], [35, 62, 81, 47] * 6)
BATTERY = Storage(power=20, energy=40, efficiency=0.8)
# It goes round its three states, staying 7, 2 and 1 periods, or turns back from the second.
CHAIN = MarkovChain({(60, 25): 1 / 7, (25, 0): 0.25, (25, 60): 0.25, (0, 60): 1})
CHAIN_SHARES = {60: 7 / 9.5, 25: 2 / 9.5, 0: 0.5 / 9.5}


def test_the_published_values_of_the_test_system():
    # Billinton and Allan (1996), appendix 2, as docs/package.md lists them.
    hourly = RTS.adequacy()
    peaks = datasets.rts79_loads().reshape(-1, 24).max(axis=1)
    assert round(PowerSystem(RTS_UNITS, peaks).adequacy().lole, 5) == 1.36886
    assert (round(hourly.lole, 5), round(hourly.eens)) == (9.39418, 1176)
    assert round(1 - hourly.loep, 6) == 0.999923


def test_the_simulator_confirms_the_tables_count_of_shortfalls():
    exact = RTS.adequacy()
    found = RTS.simulate(10_000, seed=0, readings=8)
    for index in ("lole", "eens", "events"):
        assert agrees(getattr(found, index), getattr(exact, index))


def test_net_loads_may_be_negative():
    # Summed over the 16 patterns of outages, the LOLE is 0.37957.
    sizes, rates = np.array([100, 100, 60, 40]), np.array([0.05, 0.05, 0.08, 0.1])
    loads = np.array([210, 230, 90, -30, -50, 260])
    lole = sum(
        np.prod(np.where(up, 1 - rates, rates)) * np.sum(sizes @ up < loads)
        for up in product([0, 1], repeat=4)
    )
    table = OutageTable(sizes, rates)
    system = PowerSystem(map(unit, sizes, rates), loads)
    for risk in (table.adequacy(loads), system.adequacy()):
        assert risk.lole == pytest.approx(lole) == pytest.approx(0.37957, abs=5e-6)
        assert risk.loep == pytest.approx(risk.eens / 790)
    assert table.probability_below(-5) == 0
    assert table.capacity_needed([-900, -1000], lole=0.5) == pytest.approx(-1200)
    old = simulate_adequacy(
        sizes, up_times=1 - rates, repair_times=rates, loads=loads, runs=20_000, seed=0
    )
    assert agrees(old.lole, lole)
    assert agrees(system.simulate(40_000, seed=0).lole, lole)


@pytest.mark.parametrize("weights", [None, [1, 2.5, 0, 4, 1]])
def test_everything_at_once_against_enumeration(weights):
    loads, wind, abroad = [90, 120, 70, 20, 105], [0, 15, 5, 60, 0], [30, 55, 10, 20, 75]
    factors, theirs = {0.9: 0.3, 1.1: 0.7}, {1: 0.6, 1.2: 0.4}
    other = PowerSystem(
        [unit(45, 0.1), unit(30, 0.3, maintenance=[(2, 4)])], abroad, load_uncertainty=theirs
    )
    resources = [
        unit(50, 0.2, maintenance=[(4, 5), (0, 1)]),
        DeratedUnit(CHAIN, maintenance=[(1, 3)]),
        VariableGeneration(wind),
        Neighbour(other, capacity=25, up_time=8, repair_time=2),
    ]
    system = PowerSystem(
        resources, loads, weights=weights, load_uncertainty=factors, periods_per_day=2
    )
    lole = eens = 0
    parts = [{50: 0.8, 0: 0.2}, CHAIN_SHARES, {45: 0.9, 0: 0.1}, {30: 0.7, 0: 0.3}]
    parts += [{25: 0.8, 0: 0.2}, factors, theirs]
    for k, *case in product(range(5), *(part.items() for part in parts)):
        (a, b, c, d, tie, ours, their), chances = zip(*case, strict=True)
        spare = c + d * (k not in (2, 3)) - their * abroad[k]
        supply = a * (k not in (0, 4)) + b * (k not in (1, 2)) + wind[k] + np.clip(spare, 0, tie)
        short = max(round(ours * loads[k] - supply, 9), 0)
        share = np.prod(chances) * (weights[k] if weights else 1)
        lole += share * (short > 0)
        eens += share * short
    exact, found = system.adequacy(), system.simulate(40_000, seed=0)
    assert (exact.lole, exact.eens, exact.events) == pytest.approx((lole, eens, None))
    assert agrees(found.lole, lole)
    assert agrees(found.eens, eens)
    assert (found.days is None) == (weights is not None)


def test_a_derated_units_shortfalls_by_table_and_by_simulation():
    system = PowerSystem([DeratedUnit(CHAIN)], [20, 50, 50, 0] * 5)
    assert agrees(system.simulate(3000, seed=0, readings=40).events, system.adequacy().events)


def test_an_unlimited_tie_joins_two_tables():
    # With no load abroad, the neighbour lends all that it has.
    other = PowerSystem([unit(30, 0.3), unit(7, 0.5)], [0] * 24)
    joined = OutageTable([50, 40, 30, 7], [0.1, 0.2, 0.3, 0.5]).adequacy([35, 62, 81, 47] * 6)
    found = SMALL.plus(Neighbour(other, capacity=1e4)).adequacy()
    assert (found.lole, found.eens) == pytest.approx((joined.lole, joined.eens))


def test_the_seven_steps_are_the_normal_distributions():
    # With capacity just under the k-th step, the LOLP is the normal's tail, to three decimals.
    for k in range(-2, 4):
        system = PowerSystem([GeneratingUnit(100 + 2 * k - 1)], [100], load_uncertainty=0.02)
        assert system.adequacy().lolp == pytest.approx(stats.norm.sf(k - 0.5), abs=6e-4)


def test_storage_against_the_exact_chain_of_its_charge():
    # Carry the joint chances of the unit's state, the charge, and having just been short.
    loads = [10, 45, 60, 55, 40, 0, 5, 10, 50, 58, 30]
    step = linalg.expm(np.array([[-1 / 2, 1 / 2], [1 / 8, -1 / 8]]))
    chances = {(0, 40, False, False): 0.2, (1, 40, False, False): 0.8}
    exact = defaultdict(float)
    for k, load in enumerate(loads):
        following = defaultdict(float)
        for (up, charge, was_short, bad_day), chance in chances.items():
            margin = 50 * up - load
            given = min(max(-margin, 0), 20, charge)
            after = min(charge - given + 0.8 * min(max(margin, 0), 20), 40)
            short = -margin - given > 1e-9
            counted = bad_day and k % 3 > 0
            exact["lole"] += chance * short
            exact["eens"] += chance * short * (-margin - given)
            exact["events"] += chance * (short and not was_short)
            exact["days"] += chance * (short and not counted)
            for state in (0, 1):
                following[state, after, short, counted or short] += chance * step[up, state]
        chances = following
    system = PowerSystem([unit(50, 0.2), BATTERY], loads, periods_per_day=3)
    found = system.simulate(40_000, seed=0)
    for index, value in exact.items():
        assert agrees(getattr(found, index), value)


def test_skipping_quiet_days_changes_nothing():
    # With the whole run as one day, no period is skipped, and the seed draws the same outages.
    loads = np.tile([20, 30, 62, 48], 15)
    other = PowerSystem([unit(70, 0.05), Storage(power=9, energy=70)], loads)
    resources = [unit(50, 0.05), unit(40, 0.05), BATTERY, Neighbour(other, capacity=10)]
    brief, whole = (
        PowerSystem(resources, loads, periods_per_day=day).simulate(500, seed=0) for day in (1, 60)
    )
    for index in ("lole", "eens", "events"):
        assert getattr(brief, index) == pytest.approx(getattr(whole, index))


@pytest.mark.parametrize("readings", [1, 3])
def test_stores_by_hand(readings):
    def lost(resources, loads):
        return PowerSystem(resources, loads).simulate(2, seed=0, readings=readings).eens.value

    # The long store gives 10 twice, and the short one its 10 once. The other order would lose 10.
    assert lost([Storage(power=10, energy=10), Storage(power=10, energy=30)], [10, 20]) == 0
    # It gives 20 twice, gains 0.8 of 20, and so meets 16 of the last 20.
    assert lost([BATTERY], [20, 20, -99, 20]) == pytest.approx(4)
    # The neighbour empties its store, refills it with 20 of its 30, and lends the other 10.
    other = PowerSystem([Storage(power=20, energy=20)], [20, -30])
    assert lost([Neighbour(other, capacity=99)], [0, 25]) == pytest.approx(15)


@pytest.mark.parametrize(
    ("firm", "store", "loads"),
    [
        (2, Storage(power=39, energy=50, efficiency=0.9), [23.1, 0, 24.2]),  # refills at no load
        (8, Storage(power=33, energy=50, efficiency=0.7), [0, 0, 18.6]),  # and after the run's end
        (0, Storage(power=50, energy=1e9), [10.1, 7.3, 3.7]),  # a charge that dwarfs the load
    ],
)
@pytest.mark.parametrize("day", [2, 24])
def test_rounding_in_a_store_is_not_a_shortfall(firm, store, loads, day):
    # By hand: the store has the power for each deficit, and the energy for all of them.
    system = PowerSystem([GeneratingUnit(firm), store], loads, periods_per_day=day)
    found = system.simulate(2, seed=0)
    assert found.lole.value == found.events.value == found.days.value == 0


def test_an_endless_up_time_may_be_asked_for():
    assert GeneratingUnit(5, up_time=math.inf, repair_time=2).outage_rate == 0
    tie = Neighbour(PowerSystem([], [-5]), capacity=5, up_time=math.inf, repair_time=2)
    assert PowerSystem([tie], [5]).adequacy().lole == 0


def test_a_system_keeps_its_own_load_factors():
    factors = {1: 0.5, 2: 0.5}
    system = PowerSystem([], [9], load_uncertainty=factors)
    factors.update({1: 0, 2: 1})
    assert system.plus(GeneratingUnit(10)).adequacy().lole == 0.5  # short only at the factor 2


def test_the_spread_of_runs_is_binomial_for_independent_periods():
    quick = GeneratingUnit(10, up_time=0.07, repair_time=0.03)
    found = PowerSystem([quick], [4] * 5).simulate(20_000, seed=0)
    truth = stats.binom(5, 0.3)
    assert found.distribution().to_numpy() == pytest.approx(truth.pmf(range(6)), abs=0.012)
    assert (found.quantile(0.9), found.quantile(0.9, "eens")) == (3, 12)
    assert found.lole.standard_error == pytest.approx(truth.std() / 20_000**0.5, rel=0.03)
    assert found.cost(10) == pytest.approx([10 * each for each in found.eens])
    assert copy.deepcopy(found).quantile(0.9) == 3


def test_memory_does_not_grow_with_the_runs():
    peaks = []
    for runs in (2500, 7500):
        tracemalloc.start()
        RTS.simulate(runs, seed=0)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.1 * peaks[0]


@pytest.mark.parametrize("index", ["eens", "lole"])
def test_a_perfect_unit_and_an_endless_store_carry_their_power(index):
    assert SMALL.elcc(GeneratingUnit(13), index=index) == pytest.approx(13, abs=1e-4)
    endless = SMALL.simulate_elcc(Storage(power=13, energy=1e6), index=index, runs=200, seed=0)
    assert endless.value == pytest.approx(13, abs=0.01)


def test_elcc_by_lole_is_the_fall_in_capacity_needed():
    table = OutageTable(TABLE["capacity_mw"], TABLE["forced_outage_rate"])
    loads, lole = datasets.rts79_loads(), RTS.adequacy().lole
    larger = table.with_unit(400, outage_rate=0.12)
    fall = table.capacity_needed(loads, lole=lole) - larger.capacity_needed(loads, lole=lole)
    assert RTS.elcc(unit(400, 0.12), index="lole") == pytest.approx(fall, abs=1e-3)


@pytest.mark.parametrize(
    "new",
    [unit(30, 0.2), VariableGeneration([0, 9, 20] * 8), Neighbour(SMALL, capacity=20)],
    ids=["unit", "wind", "neighbour"],
)
def test_a_simulated_elcc_scatters_about_the_exact_one_by_its_error(new):
    exact = SMALL.elcc(new)
    found = [SMALL.simulate_elcc(new, runs=300, seed=seed) for seed in range(30)]
    scores = [(value - exact) / error for value, error in found]
    assert abs(np.mean(scores)) < 3 / 30**0.5
    assert 0.6 < np.std(scores) < 1.4


def test_no_risk_gives_no_elcc():
    safe = PowerSystem([GeneratingUnit(9)], [5])
    with pytest.raises(NoEstimateError, match="no risk"):
        safe.elcc(GeneratingUnit(1))
    with pytest.raises(NoEstimateError, match="more runs"):
        safe.simulate_elcc(BATTERY, seed=0)
    with pytest.raises(NoEstimateError, match="short already"):
        PowerSystem([], [5]).elcc(GeneratingUnit(1), index="lole")


def test_a_limit_that_is_never_reached_does_not_change_the_elcc():
    # By hand: 50 MWh over two hours carries 25 MW, and a neighbour with 30 MW to spare carries 30.
    system = PowerSystem([], [40, 40])
    tie = Neighbour(PowerSystem([GeneratingUnit(100)], [70, 70]), capacity=1e9)
    assert system.elcc(tie) == pytest.approx(30)
    found = system.simulate_elcc(Storage(power=1e6, energy=50), seed=0)
    assert abs(found.value - 25) <= found.standard_error < 0.01


def fine_neighbour():
    other = PowerSystem([unit(2**k / 100, 0.1) for k in range(18)], datasets.rts79_loads())
    return RTS.plus(Neighbour(other, capacity=1000))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: GeneratingUnit(5, up_time=9), "repair_time too"),
        (lambda: GeneratingUnit(5, repair_time=9), "up_time too"),
        (lambda: Neighbour(SMALL, capacity=5, repair_time=9), "up_time too"),
        (lambda: GeneratingUnit(5, maintenance=(0, 4)), "pairs"),
        (lambda: GeneratingUnit(5, maintenance=[(0, 4), (3, 6)]), "overlap"),
        (lambda: GeneratingUnit(5, maintenance=[(4, 4)]), "stop after"),
        (lambda: DeratedUnit(MarkovChain({("up", "down"): 1, ("down", "up"): 1})), "a number"),
        (lambda: Storage(power=1, energy=1, efficiency=85), "percentage"),
        (lambda: PowerSystem([100], [5]), r"resources\[0\]"),
        (lambda: PowerSystem([BATTERY], [5], weights=[2]), "order of time"),
        (lambda: PowerSystem([], [5], load_uncertainty=2), "0.02"),
        (lambda: PowerSystem([], [5], load_uncertainty={1: 0.5}), "add up"),
        (lambda: SMALL.plus(VariableGeneration([1])), "length"),
        (lambda: SMALL.plus(unit(5, 0.1, maintenance=[(0, 25)])), "runs past"),
        (lambda: SMALL.plus(Neighbour(RTS, capacity=1)), "neighbour's loads"),
        (lambda: SMALL.plus(*[Neighbour(SMALL, capacity=1)] * 2), "limit is 1"),
        (
            lambda: PowerSystem([Neighbour(PowerSystem([], [5], weights=[2]), capacity=1)], [5]),
            "same weights",
        ),
        (lambda: SMALL.elcc([GeneratingUnit(5)]), "one by one"),
        (lambda: SMALL.elcc(BATTERY), "simulate_elcc"),
        (SMALL.elcc, "at least one"),
        (lambda: RTS.simulate(10**8, seed=0), "fewer runs"),
        (lambda: RTS.simulate(2, seed=0, readings=10**5), "fewer readings"),
        (lambda: RTS.simulate_elcc(BATTERY, runs=10**5, seed=0), "fewer runs"),
        (lambda: fine_neighbour().adequacy(), "two areas"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()
