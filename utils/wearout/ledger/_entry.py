"""A ledger entry, and the rule by which each verdict holds."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Entry:
    """One printed result.

    Attributes:
        source: The work's key in the bibliography.
        item: Its table or equation, a colon, and which number.
        printed: The result as printed, with a decimal point, or the claim in a few words.
        recomputed: What the package gives now. None only if the inputs were never printed.
        verdict: "reproduced", "corrected", "differs" or "unavailable".
        note: One line on how it was recomputed, or why it differs.
        holds: Whether the recomputation still supports the verdict.
    """

    source: str
    item: str
    printed: str
    recomputed: float | None
    verdict: str
    note: str
    holds: bool

    @property
    def published(self) -> float | str:
        """The printed result as a number, where it is one."""
        try:
            return float(self.printed)
        except ValueError:
            return self.printed

    @property
    def recomputed_text(self) -> str:
        """The recomputed value, to two more digits than were printed."""
        if self.recomputed is None:
            return "none"
        if isinstance(self.published, str):
            return f"{self.recomputed:.6g}"
        return f"{self.recomputed:.{max(_decimals(self.printed) + 2, 0)}f}"

    def as_dict(self) -> dict[str, object]:
        """The entry as ``wearout verify --json`` prints it."""
        keys = ("source", "item", "published", "recomputed", "verdict", "note")
        fields = {key: getattr(self, key) for key in keys}
        if self.recomputed is not None and not math.isfinite(self.recomputed):
            fields["recomputed"] = str(self.recomputed)  # JSON has no infinity or NaN
        return fields

    def __str__(self) -> str:
        return (
            f"{self.verdict:<11} {self.source} {self.item}: "
            f"printed {self.printed}, recomputed {self.recomputed_text}"
        )


def _decimals(printed: str) -> int:
    return -int(Decimal(printed).as_tuple().exponent)


def agrees(printed: str, value: float, slack: float = 0.0) -> bool:
    """Whether ``value`` is within half a unit of the last printed digit, plus ``slack``.

    ``slack`` is how far the rounding of printed *inputs* can move the value.

    >>> agrees("0.20", 0.204), agrees("0.200", 0.204)
    (True, False)
    """
    if not printed.lstrip("-").replace(".", "", 1).isdigit():  # a formula, or words
        return False
    return bool(abs(value - float(printed)) <= 0.5000001 * 10.0 ** -_decimals(printed) + slack)


def cut_short(printed: str, value: float) -> bool:
    """Whether ``printed`` is a positive ``value`` with its later digits dropped, not rounded.

    >>> cut_short("0.09", 0.099), cut_short("0.10", 0.099)
    (True, False)
    """
    last_digits = (value - float(printed)) * 10.0 ** _decimals(printed)
    return bool(-1e-7 < last_digits < 1 - 1e-7)


@dataclass(frozen=True)
class Judge:
    """Makes the entries of one work. Each method is a verdict, with the test that upholds it."""

    source: str

    def reproduced(
        self, item: str, printed: str, value: float, note: str, *, slack: float = 0.0
    ) -> Entry:
        """It agrees to the printed precision."""
        return self.claim(item, printed, value, note, true=agrees(printed, value, slack))

    def claim(self, item: str, printed: str, value: float, note: str, *, true: bool) -> Entry:
        """A statement in words is borne out, by the test that ``note`` describes."""
        return Entry(self.source, item, printed, float(value), "reproduced", note, bool(true))

    def corrected(self, item: str, printed: str, value: float, note: str, *, cause: bool) -> Entry:
        """It differs, and ``cause`` is a computed demonstration of why."""
        holds = bool(cause) and math.isfinite(value) and not agrees(printed, value)
        return Entry(self.source, item, printed, float(value), "corrected", note, holds)

    def differs(
        self,
        item: str,
        printed: str,
        value: float,
        note: str,
        *,
        by: tuple[float, float],
        slack: float = 0.0,
    ) -> Entry:
        """It differs for no known reason, and recomputed / printed stays in the range ``by``."""
        holds = not agrees(printed, value, slack) and by[0] <= value / float(printed) <= by[1]
        return Entry(self.source, item, printed, float(value), "differs", note, bool(holds))

    def row(
        self,
        items: Iterable[str],
        printed: str,
        values: Iterable[float],
        note: str,
        *,
        why: str = "",
        by: tuple[float, float] = (0.0, 0.0),
        slack: float = 0.0,
    ) -> Iterator[Entry]:
        """A row of printed numbers. Each is reproduced, or if marked "~" differs, for ``why``."""
        for item, text, value in zip(items, printed.split(), values, strict=True):
            if text.startswith("~"):
                yield self.differs(item, text[1:], value, why or note, by=by, slack=slack)
            else:
                yield self.reproduced(item, text, value, note, slack=slack)

    def unavailable(self, item: str, printed: str, note: str) -> Entry:
        """Its inputs were never printed."""
        return Entry(self.source, item, printed, None, "unavailable", note, True)
