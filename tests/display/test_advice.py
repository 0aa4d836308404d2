"""The report chooses its analysis by what the data show. The truths here are simulated."""

import io
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from wearout import InputError, datasets
from wearout.display import report
from wearout.display._report.curves import Curves
from wearout.life import Weibull, competing_risks
from wearout.maintenance import VirtualAge, optimal_age_replacement
from wearout.publish.cli import main

LOGS = Path(__file__).parents[1] / "tables" / "field-logs"
COSTS = {"preventive_cost": 1, "failure_cost": 10}
SURGE, WEAR = Weibull(shape=0.6, scale=900), Weibull(shape=5, scale=340)


def numbers(source, **options):
    if isinstance(source, pd.DataFrame):
        source = io.BytesIO(source.to_csv(index=False).encode())
    found = report(source, **options)
    return json.loads(found.to_json()) | {"html": found.html, "said": repr(found)}


def test_a_breakdown_list_opens_with_what_a_row_is_and_its_doubt():
    found = numbers(LOGS / "downtime_log.csv")
    assert found["findings"][0].startswith("Each row is a breakdown")
    assert found["findings"][1] == found["doubts"][0]
    assert found["html"].index("A timeline") < found["html"].index("What the data say")
    assert "audit questions" not in found["said"]
    assert found["weibull"]["scale"]["estimate"] == pytest.approx(1903.94, rel=1e-5)


def test_downtime_in_minutes_passes_the_audit():
    assert "No row looks wrong" in numbers(LOGS / "runs_downtime_in_minutes.csv")["html"]


def test_causes_are_fitted_apart_and_a_rare_one_is_said_to_be():
    surge, wear = SURGE.sample(300, seed=1), WEAR.sample(300, seed=2)
    table = pd.DataFrame({"hours": np.minimum(surge, wear)})
    table["cause"] = np.where(surge < wear, "surge $", "<b>wear")
    table.loc[:1, "cause"] = "flood"
    found = numbers(table, **COSTS)
    truth = optimal_age_replacement(competing_risks(SURGE, WEAR), **COSTS).period
    assert found["replacement"][0]["age"] == pytest.approx(truth, rel=0.1)
    assert found["modes"]["each"]["flood"]["shape"] is None
    for said in ("'flood'. A constant hazard", "age differently", "Pooling the causes would"):
        assert said in found["said"]
    assert "weibull" not in found
    assert "<b>wear" not in found["html"]


def test_groups_that_differ_are_not_pooled():
    found = numbers(LOGS / "three_temperatures.csv", **COSTS)
    shapes = [group["shape"] for group in found["groups"]["each"].values()]
    assert shapes == pytest.approx([3.1777, 2.7837, 3.5773], abs=1e-4)
    assert [each["age"] > 0 for each in found["replacement"]] == [True] * 3
    assert "run to failure" not in found["said"]


def test_groups_that_are_alike_are_pooled():
    found = numbers(
        pd.DataFrame({"hours": np.sort(WEAR.sample(12, seed=1)), "site": [*"ABBA"] * 3})
    )
    assert "no difference of life by 'site'" in found["said"]
    assert "weibull" in found


def test_running_totals_show_the_power_law_beside_the_gaps():
    found = numbers(LOGS / "running_totals.csv")
    assert found["repairs"]["power_law"]["shape"] == pytest.approx(1.5865, abs=1e-4)
    assert found["weibull"]["shape"]["estimate"] == pytest.approx(1.7935, abs=1e-4)


@pytest.mark.parametrize(("shape", "explained"), [(4, True), (1, False)])
def test_a_power_law_that_rises_with_no_trend_is_explained(shape, explained):
    """Every repair renews, but the machines start new, and fail only a few times each."""
    rows = []
    for machine in range(30):
        totals = Weibull(shape=shape, scale=1000).sample(30, seed=machine).cumsum()
        rows += [(f"P{machine}", total, "failure") for total in totals[totals < 3500]]
        rows.append((f"P{machine}", 3500, "running"))
    table = pd.DataFrame(rows, columns=["machine", "total hours", "status"])
    found = numbers(table, kind="running-totals")
    assert found["repairs"]["gaps_alike"]
    assert ("that alone is no sign of a trend" in found["html"]) == explained


def histories(efficiency):
    events = VirtualAge(shape=3, scale=100, corrective_efficiency=efficiency).simulate(
        250, units=25, seed=1
    )
    failures = events[["unit", "time"]].assign(status="F")
    return pd.concat(
        [failures, pd.DataFrame({"unit": events["unit"].unique(), "time": 250, "status": "S"})]
    )


def test_worsening_machines_are_advised_by_the_power_law():
    found = numbers(histories(0), preventive_cost=2, failure_cost=1, horizon=10)
    assert "weibull" not in found
    assert found["replacement"][0]["age"] == pytest.approx(100, rel=0.1)  # 2 (T / 100)³ = 2
    fleet = found["fleet"][0]
    assert fleet["expected"] == pytest.approx(25 * (2.6**3 - 2.5**3), rel=0.15)
    assert fleet["interval"][0] < fleet["expected"] < fleet["spares"] <= fleet["interval"][1]


def test_groups_of_worsening_machines_keep_their_trend():
    slow = histories(0).assign(
        make="slow", unit=lambda t: t["unit"] + 100, time=lambda t: 3 * t["time"]
    )
    found = numbers(
        pd.concat([histories(0).assign(make="fast"), slow]), preventive_cost=2, failure_cost=1
    )
    assert [each["age"] for each in found["replacement"]] == pytest.approx([100, 300], rel=0.1)


def test_no_advice_rests_on_one_failure_and_no_spares_on_a_long_horizon():
    one = pd.DataFrame({"hours": [99, 100], "failed": [1, 0], "count": [1, 30]})
    assert "replacement" not in numbers(one, **COSTS)
    assert numbers(LOGS / "running_totals.csv", horizon=300)["fleet"][0]["spares"] is None


def test_a_partial_repair_is_given_a_virtual_age():
    found = numbers(histories(0.3), preventive_cost=1, failure_cost=2)
    assert found["repairs"]["virtual_age"]["corrective_efficiency"] == pytest.approx(0.3, abs=0.15)
    assert 50 < found["replacement"][0]["age"] < 90  # 63 with no effect of repair, and so later


def test_json_with_discounting_and_spares(tmp_path, capsys):
    datasets.load("power_transformers").to_csv(tmp_path / "fleet.csv", index=False)
    flags = [
        "--preventive-cost",
        "1",
        "--failure-cost",
        "5",
        "--discount-rate",
        "0.04",
        "--horizon",
        "1",
        "--json",
    ]
    assert (
        main(["report", str(tmp_path / "fleet.csv"), "-o", str(tmp_path / "o.html"), *flags]) == 0
    )
    found = json.loads(capsys.readouterr().out)
    (advice,), (fleet,) = found["replacement"], found["fleet"]
    assert advice["age"] == pytest.approx(51.3169, abs=1e-3)
    assert advice["doubt"][0] < advice["age"] < advice["doubt"][1]
    assert fleet["units"] == 1332
    assert fleet["expected"] < fleet["spares_if_exact"] <= fleet["spares"]


def test_a_question_in_json_and_in_flags(tmp_path, capsys):
    command = ["report", str(LOGS / "censor_0_means_censored.csv"), "-o", str(tmp_path / "o.html")]
    assert main([*command, "--json"]) == 1
    asked = json.loads(capsys.readouterr().out)
    assert asked["asks_for"] == ["--failed-values"]
    assert "give --failed-values 1." in asked["error"]
    assert main([*command, "--failed-values", "1"]) == 0
    assert "21 ended in failure" in capsys.readouterr().out


def test_a_yearly_rate_on_hours_is_refused():
    with pytest.raises(InputError, match=r"discount_rate=4\.563e-06"):  # 0.04 / 8766
        report(LOGS / "grouped.csv", **COSTS, discount_rate=0.04)


@pytest.mark.parametrize("rate", [0, 0.003])
def test_the_grid_of_ages_agrees_with_the_exact_search(rate):
    lives = [competing_risks(SURGE, WEAR), WEAR, SURGE]
    exact = [optimal_age_replacement(life, **COSTS, discount_rate=rate).period for life in lives]
    curves = Curves(lives, lives[0])
    assert curves.best_ages(1, 10, rate) == pytest.approx(exact, rel=0.01)
    assert curves.quantiles(0.1) == pytest.approx([life.quantile(0.1) for life in lives], rel=1e-3)
