"""Every table in the five works has a ledger entry, or a reason on the ledger's page."""

import re
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "book" / "ledger.md"


def numbered(prefix, last):
    return [f"{prefix}{n}" for n in range(1, last + 1)]


# From each work's captions and annexes. Uncaptioned tables and software output go by their
# section or their contents.
TABLES = {
    "moukhli2011": [
        *numbered("Table 2-", 9),
        "Table 3-1 (Weibull)",
        "Table 3-1 (sensitivity)",
        *numbered("Annex ", 3),
    ],
    "medjoudj2009": [
        *numbered("Table 4.", 6),
        *numbered("Table 5.", 2),
        *numbered("Table 6.", 4),
        *numbered("Table 7.", 5),
        "Section 1.5",  # the blackout risk
        "Section 3.3.1",  # arc erosion
        "Section 4.5.1",  # six ARIMA models
        "Section 4.5.3",  # the MA(3)'s estimates, errors and t values
        "Section 5.6.1",  # three transition matrices
    ],
    "haddoum2023": [
        *numbered("Table 2.", 4),
        *numbered("Table 4.", 6),
        *numbered("Annex ", 2),
        "Figure 4.1",  # two tables that are captioned as figures
        "Figure 4.3",
    ],
    "deloux2008": ["Table 1", "Table 2.1", *numbered("Table 6.", 2), *numbered("Table 8.", 2)],
    "doyen2014": ["Maintenance dates", "Degradation readings", "Peck fit", "95% survival time"],
}


@pytest.fixture(scope="module")
def reasons():
    """The rows of "Tables with no entry", as (work, tables, reason)."""
    section = PAGE.read_text(encoding="utf-8").partition("## Tables with no entry")[2]
    return re.findall(r"^\| \{cite:t\}`(\w+)` \| (.+?) \| (\S.+) \|$", section, re.MULTILINE)


@pytest.mark.parametrize("work", TABLES)
def test_each_table_has_an_entry_or_a_reason_but_not_both(entries, reasons, work):
    judged = {entry.item.partition(": ")[0] for entry in entries if entry.source == work}
    excused = [name for key, names, _ in reasons if key == work for name in names.split(", ")]
    assert sorted(excused) == sorted(set(TABLES[work]) - judged)
    assert {name for name in judged if name.startswith(("Table", "Annex"))} <= set(TABLES[work])


def test_no_work_is_left_out(entries, reasons):
    assert {entry.source for entry in entries} | {key for key, _, _ in reasons} == set(TABLES)


def test_the_reasons_link_to_pages_that_exist(reasons):
    links = [link for *_, reason in reasons for link in re.findall(r"\]\((.+?)\)", reason)]
    assert links
    assert [link for link in links if not (PAGE.parent / link).is_file()] == []
