import io
import subprocess
import sys

import pytest

from wearout import InputError, datasets
from wearout._sources import ROOT
from wearout.maintenance import Replacement
from wearout.tables import read_table


def test_importing_the_models_loads_no_heavy_library():
    code = "import sys; from wearout import degradation, maintenance, power; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "wearout.life" in loaded
    assert {"matplotlib", "lifelines", "statsmodels", "pandas"}.isdisjoint(loaded)


def test_every_table_is_credited_and_loads_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert sorted(datasets.names()) == sorted(p.stem for p in (ROOT / "datasets").glob("*.csv"))
    page = (ROOT / "book" / "datasets.md").read_text(encoding="utf-8")
    for name in datasets.names():
        about = datasets.describe(name)
        assert list(about.columns) == list(datasets.load(name).columns)
        assert about.source
        assert about.licence
        assert f'dataset_html("{name}")' in page


def test_an_unknown_table_lists_the_known_ones():
    with pytest.raises(InputError, match="cavitation_inspections"):
        datasets.load("../pyproject")


def test_text_in_a_result_stays_text():
    assert "&lt;b&gt;" in Replacement(1.0, 1.0, 1.0, note="<b>")._repr_html_()


def test_an_empty_cell_of_text_is_none_on_every_pandas():
    table = read_table(io.BytesIO(b"hours,remark\n5,leak\n9,"))
    assert table["remark"].tolist() == ["leak", None]
