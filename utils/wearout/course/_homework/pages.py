"""The pages that marking writes: each student's feedback, the class summary, and the decisions.

All text is escaped, whoever wrote it, and the pages allow no scripts and fetch nothing.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from statistics import mean, median

from wearout._writing import write_whole
from wearout.course._homework.handout import SITUATION_HEADING, points_in_words
from wearout.course._homework.key import Key, Paper, out_of
from wearout.course._homework.marking import MarkedPart, Marking, Outcome
from wearout.course._homework.reading import read_notebook

_HEAD = """<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
:root { color-scheme: light dark }
body { font: 1rem/1.5 system-ui, sans-serif; max-width: 62rem; margin: auto; padding: 1rem }
table { border-collapse: collapse; margin: 1rem 0 }
th, td { border-bottom: 1px solid #8886; padding: .3rem .6rem; text-align: left }
td, p, blockquote { overflow-wrap: break-word; vertical-align: top }
blockquote { white-space: pre-wrap; margin: 0; padding-left: 1rem; border-left: 3px solid #8888 }
.beside { display: flex; flex-wrap: wrap; gap: 1.5rem; align-items: flex-start }
.beside > div { flex: 3 1 22rem; min-width: 0 }
.beside > table { flex: 2 1 14rem; margin: 0; font-size: .9rem }
</style>"""
_UNLISTED = "Wrong, and not one of the usual mistakes."


def write_pages(marking: Marking, marks: Path) -> tuple[Path, Path, Path]:
    """Write them beside the marks. Returns the feedback's folder, the summary and the decisions."""
    key = marking.key
    feedback = marks.with_name(f"{marks.stem}-feedback")
    summary = marks.with_name(f"{marks.stem}-summary.html")
    decisions = marks.with_name(f"{marks.stem}-decisions.html")
    for outcome in marking.outcomes:
        title = f"Feedback for {outcome.paper['id']}: {key['title']}"
        _write(feedback / f"{outcome.paper['folder']}.html", title, _feedback(key, outcome))
    _write(summary, f"The class: {key['title']}", _summary(marking))
    _write(decisions, f"Written decisions: {key['title']}", _decisions(marking, marks.name))
    return feedback, summary, decisions


def _write(path: Path, title: str, body: list[str]) -> None:
    opening = [_HEAD, _tag("title", title), "</head><body><main>", _tag("h1", title)]
    page = "\n".join([*opening, *body, "</main></body></html>\n"])
    write_whole(path, page.encode(errors="replace"))


def _tag(name: str, text: object) -> str:
    return f"<{name}>{escape(str(text))}</{name}>"


def _table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["".join(_tag("td", cell) for cell in row) for row in rows]
    if not lines:
        return _tag("p", "None.")
    lines.insert(0, "".join(_tag("th", heading) for heading in headings))
    return "<table>" + "\n".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _reply(marked: MarkedPart) -> str:
    """The same words for every student who did the same thing."""
    after_the_deadline = {"wrong": _UNLISTED, "blank": "No answer."}
    return after_the_deadline.get(marked.judgement.verdict, marked.judgement.reply)


def _expected(marked: MarkedPart) -> str:
    scheme = marked.part["scheme"]
    value = scheme["value"] * (100 if scheme["unit"] == "%" else 1)
    return f"{value:.6g} {scheme['unit']}".strip()


def _feedback(key: Key, outcome: Outcome) -> list[str]:
    """It names no other student, and gives no answers to one who may yet hand in."""
    if outcome.attempt is None:
        if outcome.status == "missing":
            return [
                _tag("p", "No notebook of yours was found. If you sent one, tell your lecturer.")
            ]
        text = "What came under your name could not be marked. Ask your lecturer why, and send "
        return [_tag("p", text + f"the notebook that you were given, {outcome.paper['notebook']}.")]
    numbers, written = out_of(key)
    body = [
        _tag("p", f"Your numbers earn {outcome.attempt.mark:g} out of {numbers:g}."),
        _tag("p", f"The file that was marked is {outcome.attempt.file.rpartition('/')[2]}."),
    ]
    for number, marked in enumerate(outcome.attempt.parts, start=1):
        part, scheme = marked.part, marked.part["scheme"]
        heading = f"Part {number}, {part['name']}: {marked.points:g} out of {part['points']:g}"
        given = f"You gave {marked.answer.text}. " if marked.answer.text else ""
        lines = [given + _reply(marked), marked.answer.remark]
        if not marked.points:
            lines.append(f"For your data it is {_expected(marked)}. {scheme['hint']}")
        body += [_tag("h2", heading), _tag("blockquote", part["task"].strip())]
        body += [_tag("p", line) for line in lines if line]
    body.append(_tag("h2", "The decision"))
    if not outcome.attempt.decision:
        return [*body, _tag("p", "Nothing was found under its heading.")]
    text = f"Your lecturer marks this, for up to {points_in_words(written)} more."
    return [*body, _tag("p", text), _tag("blockquote", outcome.attempt.decision)]


def _summary(marking: Marking) -> list[str]:
    attempts = [outcome.attempt for outcome in marking.outcomes if outcome.attempt]
    body = [_tag("p", count_in_words(marking))]
    if attempts:
        marks = [attempt.mark for attempt in attempts]
        numbers, _ = out_of(marking.key)
        text = (
            f"Out of {numbers:g}, the mean is {mean(marks):.1f} and the median {median(marks):g}."
        )
        parts = []
        for i, part in enumerate(marking.key["students"][0]["parts"]):
            verdicts = Counter(attempt.parts[i].judgement.verdict for attempt in attempts)
            right, blank = verdicts["right"], verdicts["blank"]
            parts.append([f"{i + 1}, {part['name']}", right, len(attempts) - right - blank, blank])
        mistakes = Counter(
            (f"{number}, {marked.part['name']}", _reply(marked))
            for attempt in attempts
            for number, marked in enumerate(attempt.parts, start=1)
            if marked.judgement.verdict not in ("right", "blank", "wrong")
        )
        body += [
            _tag("p", text),
            _table(["Part", "Right", "Wrong", "No answer"], parts),
            _tag("h2", "The commonest mistakes"),
            _tag("p", "Wrong answers with no known cause are counted only in the table above."),
            _table(
                ["Students", "Part", "Reply"], ([n, *what] for what, n in mistakes.most_common())
            ),
        ]
    to_see = (
        [outcome.paper["id"], outcome.paper["name"], outcome.status, " ".join(outcome.notes)]
        for outcome in marking.outcomes
        if outcome.notes or outcome.status != "marked"
    )
    unused = sorted(marking.unused, key=lambda found: found.clutter)
    return [
        *body,
        _tag("h2", "Students to look at"),
        _table(["Id", "Name", "Status", "Note"], to_see),
        _tag("h2", "Files that were not used"),
        _table(["File", "Reason"], ([found.name, found.problem] for found in unused)),
    ]


def count_in_words(marking: Marking) -> str:
    counts = Counter(outcome.status for outcome in marking.outcomes)
    return ", ".join(f"{counts[name]} {name}" for name in ("marked", "missing", "unreadable")) + "."


def _situation(paper: Paper) -> str:
    """As it was handed out, since its prices and limits differ from one student to the next."""
    cells = read_notebook(paper["files"][paper["notebook"]].encode()).cells
    texts = (cell.source for cell in cells if cell.source.startswith(SITUATION_HEADING))
    return next(texts, "").removeprefix(SITUATION_HEADING).strip()


def _decisions(marking: Marking, marks_name: str) -> list[str]:
    _, written = out_of(marking.key)
    rubric = _table(
        ["It earns points if it", "Points"],
        ([criterion["text"], f"{criterion['points']:g}"] for criterion in marking.key["rubric"]),
    )
    text = f"Mark each out of {written:g}, and type that under decision_mark in {marks_name}."
    body = [_tag("p", text)]
    for outcome in marking.outcomes:
        if (attempt := outcome.attempt) is None:
            continue
        notes = outcome.paper.get("marker_notes")
        numbers = (
            [marked.part["name"], marked.answer.text, _expected(marked), _reply(marked)]
            for marked in attempt.parts
        )
        body += [
            _tag("h2", f"{outcome.paper['id']} {outcome.paper['name']}".strip()),
            '<div class="beside"><div>',
            _tag("blockquote", attempt.decision) if attempt.decision else "<p>None was found.</p>",
            _tag("p", f"Words: {len(attempt.decision.split())}.") if attempt.decision else "",
            _tag("p", f"For you: {notes}") if notes else "",
            f"<details>{_tag('summary', 'Their question and numbers')}",
            _tag("blockquote", _situation(outcome.paper)),
            _tag("p", outcome.paper["decision"]),
            _table(["Part", "Given", "Right", "Reply"], numbers),
            _tag("p", f"From {attempt.file}"),
            "</details>",
        ]
        if attempt.other_prose:
            body += [
                f"<details{'' if attempt.decision else ' open'}>",
                _tag("summary", "What else they wrote"),
                _tag("blockquote", attempt.other_prose),
                "</details>",
            ]
        body += ["</div>", rubric, "</div>"]
    return body
