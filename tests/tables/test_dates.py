"""Each expected date is read off its cell by eye."""

import io

import pandas as pd
import pytest

from wearout import InputError
from wearout.tables import read_life_data, read_table


def read(*cells, **options):
    text = "id;when\n" + "\n".join(f"a;{cell}" for cell in cells)
    return read_table(io.BytesIO(text.encode()), **options)


@pytest.mark.parametrize(
    ("cells", "first"),
    [
        (["12/01/2020", "13/01/2020"], "2020-01-12"),
        (["01/12/2020", "01/13/2020"], "2020-01-12"),
        (["1/2/2020", "12/25/2020"], "2020-01-02"),
        (["1/2/2020", "25/12/2020"], "2020-02-01"),
        (["03/03/2020"], "2020-03-03"),
        (["2020/3/4"], "2020-03-04"),
        (["Sept 4, 2020"], "2020-09-04"),
        (["Mar 4, 2020", "13/01/2020"], "2020-03-04"),
        (["4 août 2020", "01/13/2020"], "2020-08-04"),
        (["15-03-98"], "1998-03-15"),
        (["2020-03-04 12:30 am"], "2020-03-04 00:30"),
        (["2020-03-04 12:30 PM"], "2020-03-04 12:30"),
        (["2020-03-04 1:05:09,5 pm"], "2020-03-04 13:05:09.5"),
        (["2020-03-04 7h45"], "2020-03-04 07:45"),
        (["2020-03-04T07:45-02:00"], "2020-03-04 09:45"),
    ],
)
def test_spellings(cells, first):
    assert read(*cells)["when"][0] == pd.Timestamp(first)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["03/03/2020", "2020-01-02", "12/04/2020"], "Row 4.*day or the month first"),
        (["13/03/2020", "04/12/2020", "04/13/2020"], "Row 4.*has the month first"),
        (["", "05-03-20", "06-03-21"], "Row 3.*year first"),
        (["2020-03-04", "2020-03-04 25:00"], "Row 3.*not a date"),
    ],
)
def test_a_refusal_points_at_the_row_in_doubt(cells, message):
    with pytest.raises(InputError, match=message):
        read(*cells)


@pytest.mark.parametrize("cells", [["1.2.3", "1.2.4"], ["12 bolts 10", "4 nuts 12"]])
def test_versions_and_parts_are_not_dates(cells):
    assert read(*cells)["when"].tolist() == cells


def test_the_notes_say_only_what_was_decided():
    assert read("2020-03-04").attrs["notes"][1:] == ()
    assert read("13/04/2020").attrs["notes"][1:] == ("In 'when', the day comes first.",)
    assert read("04/13/2020").attrs["notes"][1:] == ("In 'when', the month comes first.",)


def test_the_end_of_observation_may_be_in_another_zone():
    # Midnight at +05:00 is 19:00 UTC the day before, and 03:00 at -02:00 is 05:00 UTC.
    log = io.BytesIO(b"start,stop\n2020-01-01T00:00+05:00,\n2020-01-01T00:00Z,2020-01-01T01:00Z")
    assert read_life_data(log, end="2020-01-01T03:00-02:00").time.tolist() == [10, 1]
