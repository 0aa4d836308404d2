import re

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

from wearout import datasets
from wearout.display import draw_weibull_paper, report
from wearout.life import LifeData
from wearout.publish.cli import main

MARKUP = "<script>alert(1)</script>$\\x$"


def run(tmp_path, text, *flags):
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    return main(["report", str(tmp_path / "log.csv"), "-o", str(tmp_path / "out.html"), *flags])


def test_the_whole_report(tmp_path, capsys):
    lives = datasets.load("ball_bearings")["revolutions_millions"]
    rows = "".join(f"{life},F,{MARKUP if i % 3 else 'Rouille'}\n" for i, life in enumerate(lives))
    text = f"{MARKUP}\ntime {MARKUP},status,cause\n{rows}"
    assert run(tmp_path, text, "--preventive-cost", "1", "--failure-cost", "5") == 0
    page, printed = (tmp_path / "out.html").read_text(encoding="utf-8"), capsys.readouterr().out
    peer = stats.weibull_min(2.10185, scale=81.8746)
    for expected in (
        f"fails by {peer.ppf(0.1):.1f}",
        f"mean life is {peer.mean():.1f}",
        "wear out",
    ):
        assert expected in printed
    for section in ("How the file was read", "Audit", "Causes", "Anderson-Darling", "Replacement"):
        assert section in page
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert all(link.startswith("data:") for link in re.findall(r'(?:src|href)="([^"]*)', page))


def test_the_turbine_log_is_audited_and_supports_little(tmp_path):
    datasets.load("dr990_log").to_csv(tmp_path / "log.csv", index=False)
    found = report(tmp_path / "log.csv", preventive_cost=1, failure_cost=5)
    assert "stops before it starts" in found.html
    assert "no trend shows" in found.html
    assert "cannot tell whether the units wear out" in repr(found)
    assert found.html == report(tmp_path / "log.csv", preventive_cost=1, failure_cost=5).html


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("time,status\n500,S\n800,S", "lower bound"),
        ("time\n0\n5\n9", "failure at time 0"),
        ("hours,status,qty\n100,F,2\n150,F,3\n200,F,4\n300,S,1000000", "Both are extrapolations"),
        ("start,stop,days\n2020-01-01,2020-01-31,300\n2020-01-01,2020-03-01,500", "questions 2"),
        ("hours\n20\n100\n400\n1500", "more failures could change that"),
        (
            "part number,component,failure mode,hours\nx,a,leak,5\ny,b,-,7\nz,c,,8",
            "'(not recorded)'",
        ),
        ("time\n5\n5\n5", "No life distribution"),
        ("time,status,count\n420,F,1\n1000,S,19", "so few failures (1)"),
        ("lower,upper,count\n0,1,3\n1,2,9\n2,,4", "The shape is"),
        ("entry,time,failed\n1,5,1\n2,7,1\n0,9,0\n3,4,1", "The shape is"),
        (
            "time\n"
            + "\n".join(map(str, (np.geomspace(500, 2, 20) * np.tile([1, 2], 10)).round(1))),
            "more frequent",
        ),
    ],
)
def test_awkward_data_still_get_a_report(tmp_path, capsys, text, expected):
    assert run(tmp_path, text, "--preventive-cost", "1", "--failure-cost", "5") == 0
    assert expected in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        ("time,status\n5,1\n6,2", [], "--failed-values and --running-values"),
        ("time;x\n1.200;a\n2.300;b", [], "--decimal"),
        ("start,stop\n03/04/2020,05/04/2020", [], "--day-first or --month-first"),
        ("hours,cycles\n5,50\n6,70", [], "Give --time"),
        ("time\n1\n2", ["--failure-cost", "5"], "--preventive-cost"),
        ("", [], "empty"),
    ],
)
def test_a_bad_file_gets_one_line_that_names_the_flag(tmp_path, capsys, text, flags, expected):
    assert run(tmp_path, text, *flags) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert expected in line
    assert not (tmp_path / "out.html").exists()


def test_the_data_are_never_overwritten(tmp_path):
    assert run(tmp_path, "time\n1\n2", "-o", str(tmp_path / "log.csv")) == 1
    assert (tmp_path / "log.csv").read_text() == "time\n1\n2"


def test_weibull_paper_labels_the_tiny_shares_of_a_large_fleet():
    data = LifeData([1, 2, 3], failed=[1, 1, 0], count=[1, 5000, 2_000_000])
    ax = draw_weibull_paper(data, ax=Figure().subplots())
    shares = np.array([float(label.get_text()[:-1]) / 100 for label in ax.get_yticklabels()])
    assert shares.min() < 1e-4
    assert ax.get_yticks() == pytest.approx(np.log(-np.log1p(-shares)))
