"""The plans for instructors name chapters by number, so they must follow the contents."""

import re

from wearout._sources import ROOT
from wearout.publish.contents import chapters

PAGE = (ROOT / "book/instructors.md").read_text(encoding="utf-8")


def numbers(text):
    return [int(number) for number in re.findall(r"\d+", text)]


def chapter_rows():
    """The number, the file and the prerequisites of each chapter in the page's table."""
    rows = re.findall(r"^\| \[(\d+)\. .*?\]\(\.\./chapters/(.*?)\.md\) \|(.*?)\|", PAGE, re.M)
    return [(int(number), name, numbers(needs)) for number, name, needs in rows]


def test_the_chapters_are_numbered_as_in_the_contents():
    contents = [(i, page.path.stem) for i, page in enumerate(chapters(ROOT), start=1)]
    assert [(number, name) for number, name, _ in chapter_rows()] == contents


def test_the_semester_teaches_each_chapter_once_and_after_those_that_it_needs():
    semester = PAGE.partition("## A semester")[2].partition("\n## ")[0]
    weeks = re.findall(r"^\| \d+ \|(.*?)\|", semester, re.M)
    order = numbers(" ".join(weeks))
    assert sorted(order) == list(range(1, len(chapters(ROOT)) + 1))
    for number, name, needs in chapter_rows():
        assert set(needs) <= set(order[: order.index(number)]), name
