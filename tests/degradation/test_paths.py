"""Wear paths. Expected values are from R's nlme, statsmodels, closed forms and simulation."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from scipy import integrate, optimize, stats

from wearout import InputError, NoEstimateError, datasets, maintenance
from wearout.degradation import (
    GammaProcess,
    RandomPaths,
    fit_gamma_process,
    fit_paths,
    fit_wiener_process,
)
from wearout.display import plot

CRACKS = datasets.load("crack_growth").set_axis(["unit", "time", "wear"], axis=1)
FLEET = RandomPaths(
    intercept=1, slope=1, intercept_sd=0.4, slope_sd=0.2, error_sd=0.3, correlation=-0.3
)


def covariance(model):
    both = model.correlation * model.intercept_sd * model.slope_sd
    return np.array([[model.intercept_sd**2, both], [both, model.slope_sd**2]])


def simulated(model=FLEET, units=12, seed=1):
    """Uneven ages, and from one to eight readings of each unit."""
    random = np.random.default_rng(seed)
    unit = np.repeat(range(units), 1 + np.arange(units) * 3 % 8)
    time = random.uniform(0, 8, unit.size)
    lines = random.multivariate_normal([model.intercept, model.slope], covariance(model), units)
    wear = lines[unit, 0] + lines[unit, 1] * time + random.normal(0, model.error_sd, unit.size)
    return pd.DataFrame({"unit": unit, "time": time, "wear": wear})


def dense_log_likelihood(table, line, between, error_sd):
    """All the readings as one multivariate normal."""
    unit, time, wear = table.to_numpy().T
    design = np.column_stack([np.ones(time.size), time])
    whole = (unit[:, None] == unit) * (design @ between @ design.T)
    whole += error_sd**2 * np.eye(time.size)
    errors = wear - design @ line
    return (
        -(np.linalg.slogdet(2 * math.pi * whole)[1] + errors @ np.linalg.solve(whole, errors)) / 2
    )


def test_the_cracks_as_r_fits_them():
    fit = fit_paths(**CRACKS, exponent=-1)
    found = (fit.intercept, fit.slope, fit.slope_sd, fit.error_sd)
    assert found == pytest.approx((-1.006913, 3.579705, 0.69179, 0.0078373), rel=5e-5)
    assert fit.log_likelihood == pytest.approx(833.661, abs=1e-3)


def test_the_best_exponent_beats_its_neighbours_in_statsmodels():
    from statsmodels.regression.mixed_linear_model import MixedLM

    design = np.column_stack([np.ones(len(CRACKS)), CRACKS["time"] / CRACKS["time"].std()])

    def profile(power):
        level = stats.boxcox(CRACKS["wear"], power)
        fit = MixedLM(100 * level, design, CRACKS["unit"], design).fit(reml=False)
        return fit.llf + (power - 1) * np.log(CRACKS["wear"]).sum()

    best = fit_paths(**CRACKS, exponent=None).exponent
    assert profile(best - 0.03) < profile(best) > profile(best + 0.03)


@pytest.mark.parametrize(
    "change",
    [
        {},
        {"slope_sd": 0},
        {"intercept_sd": 0},
        {"slope_sd": 0, "intercept_sd": 0},
        {"correlation": 1},
    ],
)
def test_no_search_of_the_dense_likelihood_does_better(change):
    table = simulated(replace(FLEET, **change))
    fit = fit_paths(**table)
    ours = dense_log_likelihood(table, [fit.intercept, fit.slope], covariance(fit), fit.error_sd)
    assert fit.log_likelihood == pytest.approx(ours)

    def badness(x):
        root = np.array([[x[2], 0], [x[3], x[4]]])
        return -dense_log_likelihood(table, x[:2], root @ root.T, math.exp(x[5]))

    assert -optimize.minimize(badness, [1, 1, 0.3, 0, 0.2, -1]).fun < ours + 1e-5
    assert np.isfinite(fit.life(10).quantile([0.05, 0.95])).all()
    for name in fit.parameters:
        lower, upper = fit.interval(name)
        assert lower <= getattr(fit, name) <= upper


@pytest.mark.parametrize(("hours", "size", "zero"), [(1e7, 1e-6, 0), (1e-6, 1e8, 0), (1, -1, 50)])
def test_the_units_do_not_matter_and_wear_may_fall(hours, size, zero):
    table = simulated()
    other = table.assign(time=hours * table["time"], wear=zero + size * table["wear"])
    fit, twin = fit_paths(**table), fit_paths(**other.iloc[::-1])
    ages = ["own_line", "median", "lower", "upper"]
    expected = hours * fit.crossings(10)[ages].to_numpy()
    found = twin.crossings(zero + size * 10)[ages].to_numpy()[::-1]
    assert found == pytest.approx(expected, rel=1e-5, nan_ok=True)
    expected = abs(size) / hours * np.array(fit.interval("slope_sd"))
    assert twin.interval("slope_sd") == pytest.approx(expected, rel=1e-4)


def test_with_equal_ages_the_slopes_interval_is_students_on_the_units_own_slopes():
    table = CRACKS[CRACKS["time"] < 0.095]
    slopes = [
        np.polyfit(own["time"], -(own["wear"] ** -1.5), 1)[0] for _, own in table.groupby("unit")
    ]
    expected = stats.ttest_1samp(slopes, 0).confidence_interval()
    assert fit_paths(**table, exponent=-1.5).interval("slope") == pytest.approx(
        tuple(expected), rel=1e-5
    )


def test_one_units_life_by_conditioning_the_joint_normal():
    time, wear = np.array([1.0, 4, 3]), np.array([2.5, 5.9, 6.1])  # out of order, with a dip
    design = np.column_stack([np.ones(3), time])
    prior = covariance(FLEET)
    gain = prior @ design.T @ np.linalg.inv(design @ prior @ design.T + 0.09 * np.eye(3))
    line = 1 + gain @ (wear - 1 - time)
    spread = prior - gain @ design @ prior
    life = FLEET.life(10, time=time, wear=wear)
    for age in (4, 6, 7, 9, 20):
        at = np.array([1, age])
        expected = stats.norm.logcdf(10, at @ line, math.sqrt(at @ spread @ at))
        assert -life.cumulative_hazard(age) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("error_sd", [1e-6, 1e-9, 1e-12])
def test_readings_with_almost_no_error(error_sd):
    # An exact reading of 4 at the age 2 is 1 above the fleet's line. Condition on it by hand.
    both = covariance(FLEET) @ [1, 2]
    gain = both / (both @ [1, 2])
    speed_sd = math.sqrt(covariance(FLEET)[1, 1] - gain[1] * both[1])
    speeds = stats.norm.ppf([0.95, 0.5], 1 + gain[1], speed_sd)
    life = replace(FLEET, error_sd=error_sd).life(10, time=[2], wear=[4])
    assert life.quantile([0.05, 0.5]) == pytest.approx(2 + 6 / speeds)
    # With the start known to be 1, these two readings fix the speed at 1.5.
    known = replace(FLEET, error_sd=error_sd, intercept_sd=0)
    assert known.life(10, time=[2, 3], wear=[4, 5.5]).quantile(0.5) == pytest.approx(6)


@pytest.mark.parametrize("correlation", [-1, -0.9, 0, 0.9, 1])
@pytest.mark.parametrize(("slope", "start_sd"), [(1, 0.1), (0.2, 2), (-0.2, 1), (3, 2)])
def test_a_life_is_the_first_crossing_of_simulated_lines(correlation, slope, start_sd):
    model = replace(
        FLEET, slope=slope, slope_sd=0.5, intercept_sd=start_sd, correlation=correlation
    )
    start, speed = (
        np.random.default_rng(1).multivariate_normal([1, slope], covariance(model), 40_000).T
    )
    lives = np.where(speed > 0, (3 - start) / speed, np.inf)[start < 3]
    life = model.life(3)
    ages = np.array([0, 0.1, 0.5, 1, 2, 3.9, 10, 100, 1e300])
    assert life.reliability(ages) == pytest.approx((lives > ages[:, None]).mean(axis=1), abs=0.01)
    assert life.reliability(math.inf) == pytest.approx(np.isinf(lives).mean(), abs=0.01)
    everywhere = np.concatenate([[0], np.geomspace(1e-300, 1e300, 600), [math.inf]])
    assert np.all(np.diff(life.reliability(everywhere)) < 1e-12)
    assert np.all(life.hazard(everywhere) >= 0)
    if abs(correlation) < 1:
        area = integrate.fixed_quad(life.hazard, 0.3, 3, n=80)[0]
        assert area == pytest.approx(np.diff(life.cumulative_hazard([0.3, 3]))[0], rel=1e-6)


def test_with_one_speed_the_life_is_normal():
    life = replace(FLEET, slope_sd=0).life(10)
    assert life.quantile([0.01, 0.9]) == pytest.approx(stats.norm.ppf([0.01, 0.9], 9, 0.4))
    assert life.mean() == pytest.approx(9)
    assert life.hazard(11) == pytest.approx(
        stats.norm.pdf(11, 9, 0.4) / stats.norm.sf(11, 9, 0.4), 1e-4
    )


def test_a_calibrated_life_is_students_prediction_interval():
    """With all units read at the same ages, their own lines at any age are a normal sample."""
    random = np.random.default_rng(1)
    table = pd.DataFrame({"unit": np.repeat(range(5), 6), "time": np.tile(range(6), 5)})
    start, speed = np.array([[0.5, 1.4, 1, 0.7, 1.3], [1, 0.8, 1.3, 0.9, 1.1]])[:, table["unit"]]
    table["wear"] = start + speed * table["time"] + random.normal(0, 0.1, 30)
    fit = fit_paths(**table)
    assert abs(fit.correlation) < 0.9
    life = fit.life(10, calibrated=True)
    ages = np.array([4.0, 7, 10, 30])
    lines = [np.polyfit(own["time"], own["wear"], 1) for _, own in table.groupby("unit")]
    levels = np.array([np.polyval(line, ages) for line in lines])
    times = table["time"].unique()
    leverage = 1 / times.size + (ages - times.mean()) ** 2 / (times.size * times.var())
    variance = levels.var(axis=0, ddof=1) * (1 + 1 / 5) - fit.error_sd**2 * leverage
    expected = stats.t.cdf((10 - levels.mean(axis=0)) / np.sqrt(variance), 4)
    assert life.reliability(ages) == pytest.approx(expected, abs=1e-4)
    rise = life.cumulative_hazard(ages + 1e-7) - life.cumulative_hazard(ages - 1e-7)
    assert life.hazard(ages) == pytest.approx(rise / 2e-7, rel=1e-5)
    assert fit.life(10).quantile(0.05) == fit.model.life(10).quantile(0.05) > life.quantile(0.05)


@pytest.mark.parametrize("calibrated", [False, True])
def test_crossings_agree_with_each_units_line_and_life(calibrated):
    table = simulated()
    fit = fit_paths(**table)
    found = fit.crossings(7, horizon=1, calibrated=calibrated)
    assert (found["last_wear"] > 7).any()  # some are past it already
    for row, (_, own) in zip(found.itertuples(), table.groupby("unit"), strict=True):
        life = fit.life(7, time=own["time"], wear=own["wear"], calibrated=calibrated)
        assert life.failure_probability([row.lower, row.median]) == pytest.approx([0.05, 0.5])
        assert row.risk == pytest.approx(life.failure_probability(own["time"].max() + 1))
        if len(own) == 1:
            assert math.isnan(row.own_line)
        elif (line := np.polyfit(own["time"], own["wear"], 1))[0] > 0:
            assert row.own_line == pytest.approx((7 - line[1]) / line[0])


@pytest.mark.parametrize("readings", [{}, {"time": [2, 5], "wear": [3.3, 6.9]}])
@pytest.mark.parametrize("change", [{}, {"slope_sd": 0.6}, {"slope_sd": 0}, {"intercept_sd": 0}])
def test_every_policy_takes_the_life(readings, change):
    life = replace(FLEET, **change).life(10, **readings)
    costs = {"preventive_cost": 1, "failure_cost": 5, "longest_period": 15}
    best = maintenance.optimal_age_replacement(life, **costs)
    ages = np.linspace(0, 15, 3001)
    alive = life.reliability(ages)
    rates = (5 - 4 * alive[1:]) / integrate.cumulative_trapezoid(alive, ages)
    assert best.cost_rate == pytest.approx(rates.min(), rel=1e-4)
    repair = maintenance.optimal_minimal_repair(
        life, replacement_cost=1, repair_cost=5, longest_period=15
    )
    rates = (1 + 5 * life.cumulative_hazard(ages[1:])) / ages[1:]
    assert repair.cost_rate == pytest.approx(rates.min(), rel=1e-4)
    if not change and not readings:
        assert maintenance.optimal_block_replacement(life, **costs).cost_rate >= best.cost_rate
        assert (
            maintenance.optimal_age_replacement(life, **costs, discount_rate=0.05).period
            > best.period
        )


def test_the_next_step_in_closed_form():
    fleet = RandomPaths(intercept=0, slope=2, intercept_sd=0, slope_sd=0.5, error_sd=1)
    safe = 10 / stats.norm.ppf(0.99, 2.5, math.sqrt(0.125))
    ask = {"time": [2], "wear": [6], "risk": 0.01}
    early = fleet.next_step(10, **ask, lead_time=0.2)
    assert (early.action, early.age) == ("inspect", pytest.approx(safe - 0.2))
    late = fleet.next_step(10, **ask, lead_time=0.8)
    assert (late.action, late.age) == ("replace", pytest.approx(safe))
    past = fleet.next_step(10, time=[2, 4], wear=[7, 14], risk=0.01, lead_time=0.2)
    assert (past.action, past.age) == ("replace", 4)
    assert past.failed_already > 0.99


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: fit_paths(**CRACKS[CRACKS["unit"] < 3]), NoEstimateError, "only 2"),
        (lambda: fit_paths(**CRACKS[CRACKS["time"] < 0.015]), NoEstimateError, "third reading"),
        (lambda: fit_paths(**CRACKS.assign(wear=0.1)), NoEstimateError, "exactly"),
        (
            lambda: fit_paths(**CRACKS.assign(wear=CRACKS["time"] * CRACKS["unit"])),
            NoEstimateError,
            "exactly",
        ),
        (
            lambda: fit_paths(**CRACKS.assign(wear=CRACKS["wear"] - 1), exponent=0),
            InputError,
            r"wear\[0\]",
        ),
        (lambda: fit_paths(**CRACKS).life(2, calibrated="no"), InputError, "True or False"),
        (lambda: fit_paths(**CRACKS).crossings(2, calibrated="no"), InputError, "True or False"),
        (lambda: FLEET.life(10, time=[1, 2], wear=[[1], [1, 2]]), InputError, "unequal length"),
        (lambda: FLEET.life(0.5), InputError, "starts at or beyond"),
        (lambda: FLEET.life(10, time=[1]), InputError, "both time and wear"),
        (lambda: FLEET.life(10, time=[1, 2], wear=[1]), InputError, "length"),
        (lambda: FLEET.life(10, time=[0], wear=[900]), NoEstimateError, "when it was new"),
        (lambda: replace(FLEET, correlation=2), InputError, "correlation"),
    ],
)
def test_what_has_no_answer_is_refused(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_each_result_has_a_picture():
    fit = fit_paths(**CRACKS, exponent=-1)
    step = fit.next_step(1.8, time=[0.05], wear=[1.2], risk=0.01, lead_time=0.01)
    for result in (fit, fit.model, fit.life(1.8), fit.crossings(1.8), step):
        ax = plot(result, Figure().subplots())
        assert ax.get_xlabel()
        assert ax.get_ylabel()
        assert np.isfinite(ax.lines[0].get_ydata()).any()


def test_a_process_says_whether_its_units_differ():
    ages = np.arange(1.0, 9)
    wear = GammaProcess(shape=3, scale=1).sample(ages, paths=6, seed=1)
    where = {"unit": np.repeat(range(6), 8), "time": np.tile(ages, 6)}
    expected = stats.f_oneway(*np.diff(wear, prepend=0)).pvalue
    assert fit_wiener_process(**where, wear=wear.ravel()).units_p_value == pytest.approx(expected)
    assert "no difference" in repr(fit_gamma_process(**where, wear=wear.ravel()))
    unlike = wear * np.arange(1, 7)[:, None]
    assert "fit_paths" in repr(fit_gamma_process(**where, wear=unlike.ravel()))
    assert math.isnan(fit_gamma_process(ages, wear[0]).units_p_value)
