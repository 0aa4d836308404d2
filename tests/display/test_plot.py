"""Each picture is labelled and shows the result's own numbers, which are found here another way."""

import io
import math

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import stats

from wearout import InputError, degradation, life, maintenance, power, systems
from wearout.display import plot
from wearout.life import LifeData, Weibull

TIMES = np.array([17.0, 29, 33, 42, 46, 49, 52, 68, 84, 128])
DATA = LifeData(TIMES, [1, 1, 0, 1, 1, 1, 0, 1, 1, 0])
LATE = LifeData(TIMES, entry=[0, 0, 5, 5, 9, 9, 9, 20, 20, 20])
INSPECTED = LifeData.intervals([0, 10, 20, 30], [10, 20, 30, math.inf], count=[1, 4, 7, 3])
LIFE = Weibull(shape=2, scale=10)
AGES = np.arange(1.0, 13)
GAMMA = degradation.GammaProcess(shape=2, scale=0.3)
WEAR = GAMMA.sample(AGES, paths=3, seed=1)
READINGS = {"time": np.tile(AGES, 3), "wear": WEAR.ravel(), "unit": np.repeat([1, 2, 3], 12)}
CHAIN = systems.MarkovChain({("up", "down"): 0.01, ("down", "up"): 0.09})
TABLE = power.OutageTable([50, 50, 50], [0.02, 0.02, 0.02])
LOADS = 40 + 5 * np.sin(np.arange(60)) + np.random.default_rng(1).normal(0, 1, 60)
REPAIRED = maintenance.VirtualAge(
    shape=3, scale=40, corrective_efficiency=0.5, preventive_efficiency=1
)
PUMP = maintenance.Subsystem(
    life=Weibull(shape=2, scale=100), replacement_time=1, repair_time=5, replacement_cost=9
)


def accelerated():
    time, load = np.tile([1.0, 2, 3], 10), np.repeat([1.0, 2], 15)
    reading = np.exp(0.2 * time * load + np.random.default_rng(1).normal(0, 0.1, 30))
    return degradation.fit_accelerated(
        reading, time=time, stress={"load": load}, law="power", reference={"load": 1}
    )


def compared():
    unit = degradation.SwitchingWear(shape=0.1, scale=1 / 7, failure_level=2)
    costs = maintenance.InspectionCosts(inspection=5, preventive=30, corrective=100, downtime=25)
    rivals = {t: maintenance.InspectionPolicy(period=t, threshold=1.2) for t in (15, 35, 70)}
    return maintenance.compare_policies(unit, rivals, costs, cycles=200, seed=1)


def feeder():
    lines = [
        power.Section(a, b, failure_rate=0.5, repair_time=4, device="fuse") for a, b in ("SA", "AB")
    ]
    loads = [power.LoadPoint(node, customers=9, load=50) for node in "AB"]
    return power.feeder_indices(lines, loads, source="S", switching_time=1)


RESULTS = {
    "data": lambda: DATA,
    "inspected data": lambda: INSPECTED,
    "life": lambda: LIFE,
    "modes": lambda: life.fit_modes(DATA, np.arange(len(DATA)) % 2),
    "groups": lambda: life.compare_groups(DATA, np.arange(len(DATA)) % 2),
    "coming failures": lambda: maintenance.forecast_failures(
        life.fit_weibull(DATA), 20, ages=[5, 50]
    ),
    "scipy's life": lambda: stats.gamma(3),
    "fixed time": lambda: systems.FixedTime(5),
    "weibull": lambda: life.fit_weibull(DATA),
    "weibull with a location": lambda: life.fit_weibull(DATA, fixed_location=10),
    "weibull of late entries": lambda: life.fit_weibull(LATE),
    "weibull of intervals": lambda: life.fit_weibull(INSPECTED),
    **{
        family: lambda family=family: life.fit_distribution(DATA, family)
        for family in ("exponential", "lognormal", "gamma", "normal")
    },
    "ranks": lambda: life.rank_regression(DATA),
    "approximation": lambda: life.approximate_weibull(stats.gamma(3), np.linspace(0, 10, 50)),
    "kaplan-meier": lambda: life.kaplan_meier(DATA),
    "kaplan-meier with no failure": lambda: life.kaplan_meier(LifeData([3, 5], [0, 0])),
    "nelson-aalen": lambda: life.nelson_aalen(DATA),
    "turnbull": lambda: life.turnbull(INSPECTED),
    "turnbull with no failure": lambda: life.turnbull(LifeData([3, 5], [0, 0])),
    "posterior": lambda: life.fit_weibull(DATA).posterior(200, seed=1),
    "weibull with a free location": lambda: life.fit_weibull(LifeData(TIMES), location=True),
    "time on test": lambda: life.total_time_on_test(DATA),
    "bootstrap": lambda: life.fit_weibull(DATA).bootstrap(200, seed=1),
    "goodness": lambda: life.goodness_of_fit(DATA, runs=100, seed=1),
    "readings": lambda: degradation.summarise_readings(**READINGS, threshold=5),
    "trend": lambda: degradation.Trend(intercept=1, slope=0.5, exponent=0.5),
    "trend fit": lambda: degradation.fit_trend(time=AGES, response=WEAR[0], exponent=0.5),
    "box-cox": lambda: degradation.box_cox(WEAR[0], AGES),
    "gamma process": lambda: GAMMA,
    "wiener fit": lambda: degradation.fit_wiener_process(**READINGS),
    "accelerated": accelerated,
    "unit": lambda: degradation.GammaWear(
        shape=1, scale=0.05, failure_level=1, stress_mean=10, stress_sd=1, stress_limit=11, drift=0
    ),
    "structure": lambda: systems.k_out_of_n(2, "a", "b", "c"),
    "steady state": CHAIN.steady_state,
    "transient": lambda: CHAIN.transient(np.linspace(0, 50), "up"),
    "simulated states": lambda: CHAIN.simulate(100, "up", runs=50, seed=1),
    "outage table": lambda: TABLE,
    "adequacy": lambda: TABLE.adequacy([40, 90, 120, 70]),
    "power system": lambda: power.PowerSystem([power.VariableGeneration([9, 0])], [5, 7]),
    "simulated risk": lambda: power.PowerSystem([], [5, 0, 7]).simulate(seed=1),
    "simulated adequacy": lambda: power.simulate_adequacy(
        [100], up_times=[90], repair_times=[10], loads=[50] * 500, seed=1
    ),
    "arima": lambda: power.fit_arima(LOADS, (2, 0, 0)),
    "forecast": lambda: power.fit_arima(LOADS, (2, 0, 0)).forecast(12),
    "feeder": feeder,
    "feeder's years": lambda: feeder().simulate(runs=200, seed=1),
    "load flow": lambda: power.load_flow({("S", "$"): 1}, {"$": 900}, source="S", voltage=10),
    "best age": lambda: maintenance.optimal_age_replacement(
        LIFE, preventive_cost=1, failure_cost=5
    ),
    "never": lambda: maintenance.optimal_block_replacement(
        life.Exponential(0.1), preventive_cost=1, failure_cost=5
    ),
    "service": lambda: maintenance.optimal_service_interval(LIFE, service_time=0.1, repair_time=1),
    "schedule": lambda: maintenance.plan_services({"pump": PUMP}, stages=4, floor=0.8, period=20),
    "repair fit": lambda: maintenance.fit_virtual_age([20, 45, 52, 70, 84, 91, 110], end=112),
    "mean failures": lambda: maintenance.mean_cumulative_function(
        [5, 8, 3], unit=list("aab"), end=9
    ),
    "preventive costs": lambda: REPAIRED.preventive_costs(
        [10, 20, 30, 50, math.inf], until=200, preventive_cost=1, failure_cost=5, runs=50, seed=1
    ),
    "policies": compared,
}


@pytest.fixture
def ax():
    return Figure().subplots()


def curve(ax, label):
    [line] = [line for line in ax.lines if line.get_label() == label]
    return line.get_xydata().T


@pytest.mark.filterwarnings("error::UserWarning", "ignore::DeprecationWarning")  # some are both
@pytest.mark.parametrize("name", RESULTS)
def test_a_result_is_drawn_on_the_given_axes_with_labels(name, ax):
    open_before = plt.get_fignums()
    assert plot(RESULTS[name](), ax) is ax
    assert ax.has_data()
    assert ax.get_xlabel()
    assert ax.get_ylabel()
    assert plt.get_fignums() == open_before
    ax.figure.draw_without_rendering()


def test_a_load_flow_forks_where_its_feeder_does(ax):
    # 900 kW through 10 ohms from 10 kV draw a steady drop, to 9 kV. The idle branch has none.
    ohms = {(1, "far"): 5, (1, (0, 0)): 3, ("S", 1): 5}
    flow = power.load_flow(ohms, {"far": 900}, source="S", voltage=10)
    x, y = curve(plot(flow, ax, label="flow"), "flow").round(6).tolist()
    strokes = {(x[i], y[i], x[i + 1], y[i + 1]) for i in range(2, len(x), 3)}
    assert strokes == {(0, 10, 1, 9.5), (1, 9.5, 2, 9), (1, 9.5, 2, 9.5)}
    assert {text.get_text() for text in ax.texts} == {"S", "1", "far", "(0, 0)"}


def test_a_chain_is_drawn_as_its_states_and_rates(ax):
    assert {"up", "down", "0.01", "0.09"} <= {text.get_text() for text in plot(CHAIN, ax).texts}


@pytest.mark.parametrize(
    "name", ["weibull", "weibull with a location", "exponential", "lognormal", "gamma", "normal"]
)
def test_a_fit_is_straight_on_its_own_paper_and_the_ticks_say_its_shares(name, ax):
    fit = RESULTS[name]()
    x, y = curve(plot(fit, ax, label="fit"), "fit")
    x, y = x[np.isfinite(y)], y[np.isfinite(y)]
    across = np.log(x) if ax.get_xscale() == "log" else x
    assert np.corrcoef(across, y)[0, 1] == pytest.approx(1, abs=1e-9)
    start = fit.location if "location" in name else 0
    inside = [tick for tick in ax.get_yticklabels() if y[0] < tick.get_position()[1] < y[-1]]
    assert len(inside) >= 2
    for tick in inside:
        place = np.interp(tick.get_position()[1], y, across)
        age = start + (math.exp(place) if ax.get_xscale() == "log" else place)
        assert 100 * fit.model.failure_probability(age) == pytest.approx(
            float(tick.get_text()[:-1])
        )
    assert curve(ax, "Failures")[0] + start == pytest.approx(TIMES[DATA.failed])


def test_kaplan_meier_steps_to_the_oldest_unit_inside_scipys_band(ax):
    plot(life.kaplan_meier(DATA), ax)
    theirs = stats.ecdf(stats.CensoredData.right_censored(TIMES, ~DATA.failed)).sf
    x, y = curve(ax, "Kaplan-Meier")
    assert (x[0], x[-1]) == (0, 128)
    assert y == pytest.approx(theirs.evaluate(x))
    lowest = theirs.confidence_interval(method="log-log").low.evaluate(128)
    assert ax.collections[0].get_paths()[0].vertices[:, 1].min() == pytest.approx(lowest)


def test_a_cost_curve_is_its_closed_form_with_the_optimum_marked(ax):
    plot(maintenance.optimal_minimal_repair(LIFE, replacement_cost=4, repair_cost=1), ax)
    period, cost = curve(ax, "Cost")
    assert cost == pytest.approx(4 / period + period / 100)
    assert curve(ax, "Cheapest").ravel() == pytest.approx([20, 0.4])


def test_a_trend_has_its_residuals_in_a_strip(ax):
    plot(degradation.fit_trend(time=[0, 1, 2], response=[0, 3, 0]), ax)
    assert ax.child_axes[0].lines[-1].get_ydata() == pytest.approx([-1, 2, -1])
    assert ax.child_axes[0].get_position().y1 < 1  # it is inside the figure


def test_other_curves_in_closed_form():
    def drawn(result, **options):
        return plot(result, Figure().subplots(), **options).lines[0].get_xydata().T

    assert drawn(LIFE, over=[10, 0])[1] == pytest.approx([1, math.exp(-1)])
    assert drawn(TABLE, over=[50, 100])[1] == pytest.approx([0.02**3, 0.001184])
    time, up = drawn(RESULTS["transient"]())
    assert up == pytest.approx(0.9 + 0.1 * np.exp(-0.1 * time))
    time, index = drawn(RESULTS["schedule"]())
    assert index[time < 40] == pytest.approx(np.exp(-((time[time < 40] / 100) ** 2)))
    assert index[time > 40][0] == pytest.approx(1)  # it is replaced at the second stop


def test_a_forecast_follows_its_past(ax):
    plot(power.fit_arima(LOADS, (0, 1, 0)), ax, over=[-4, 3])
    assert curve(ax, "Past").tolist() == [[-4, -3, -2, -1, 0], LOADS[-5:].tolist()]
    assert curve(ax, "Forecast") == pytest.approx(np.array([[1, 2, 3], [LOADS[-1]] * 3]))


def test_results_that_share_axes_differ_in_dashes_and_keep_their_names_as_text(ax):
    plot(LIFE, ax, label=r"$\frac{$")
    plot(stats.gamma(3), ax, label="_spare")
    assert [line.get_linestyle() for line in ax.lines] == ["-", "--"]
    assert len(ax.get_legend().texts) == 2
    ax.figure.savefig(io.BytesIO(), format="svg")  # as TeX, the first name would raise


@pytest.mark.parametrize("wrong", [[1, 2], "text", None, Weibull, pd.DataFrame({"a": [1]})])
def test_what_cannot_be_drawn_is_told_what_can(wrong):
    open_before = plt.get_fignums()
    with pytest.raises(InputError, match=r"Kaplan-Meier.*outage table"):
        plot(wrong)
    assert plt.get_fignums() == open_before


def test_arguments_that_would_be_ignored_are_refused(ax):
    with pytest.raises(InputError, match="Leave out over"):
        plot(DATA, ax, over=[1, 2])
    with pytest.raises(InputError, match="one matplotlib Axes"):
        plot(DATA, ax.figure)
