import numpy as np
import pandas as pd
import pytest

from wearout import InputError
from wearout.tables import audit_log, pareto


def at(*hours):
    return pd.Timestamp("2020-01-01") + pd.to_timedelta(hours, unit="h")


def test_each_contradiction_is_found_and_a_days_doubt_is_not_one():
    # By hand: the runs span 100, 100, 100, 0.5, -10 and 100 hours, with gaps of 50, 0.5, -5, 0, 50.
    found = audit_log(
        start=at(0, 150, 250.5, 345.5, 346, 386),
        stop=at(100, 250, 350.5, 346, 336, 486),
        hours=[124, 76, 75, 25, 30, 100],
        downtime=[74, 25, 30, 0, 25, 999],
    )
    assert found.to_numpy().tolist() == [
        [2, "the downtime is not the gap to the next run", 25, 0.5],
        [3, "fewer running hours than the dates span", 75, 100],
        [3, "the next run starts before this one stops", 30, -5],
        [4, "more running hours than the dates allow", 25, 0.5],
        [5, "stops before it starts", 30, -10],
        [5, "the downtime is not the gap to the next run", 25, 50],
    ]


def test_the_runs_of_different_units_may_overlap():
    dates = {"start": at(0, 5, 10), "stop": at(10, 20, 30)}
    assert audit_log(**dates, unit=["A", "B", "A"]).empty
    assert audit_log(**dates)["row"].tolist() == [1, 2]


def test_numbers_are_not_taken_for_dates():
    with pytest.raises(InputError, match="start must hold dates"):
        audit_log(start=[2019, 2020], stop=at(0, 1))


def test_pareto_classes_change_at_80_and_95_percent():
    # By hand, of a total of 200: the first two reach 80% exactly, and the third 95%.
    table = pareto(["seal", "motor", "valve", "seal", "fuse"], [25, 100, 30, 35, 10])
    assert table.index.tolist() == ["motor", "seal", "valve", "fuse"]
    assert table["events"].tolist() == [1, 2, 1, 1]
    np.testing.assert_allclose(table["share"], [0.5, 0.3, 0.15, 0.05])
    assert "".join(table["class"]) == "AABC"
    assert pareto(["seal"])["total"].tolist() == [1]
