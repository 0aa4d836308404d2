"""The sections of a radial network, and the tree that they make."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import KW_ONLY, dataclass

from wearout import _checks as check
from wearout._errors import InputError

HOURS_PER_YEAR = 8760


@dataclass(frozen=True)
class Section:
    """A line, cable or transformer that carries power from the node ``start`` to the node ``end``.

    Attributes:
        failure_rate: Faults per year, for the whole section.
        repair_time: Hours from a fault until the section is back in service.
        device: What stands at its start: "breaker", "fuse", "disconnector" or None. For a device at
            its end, add a section that never fails.
    """

    start: Hashable
    end: Hashable
    _: KW_ONLY
    failure_rate: float
    repair_time: float
    device: str | None = None

    def __post_init__(self) -> None:
        if any(
            node is None
            or not isinstance(node, Hashable)
            or (isinstance(node, float) and math.isnan(node))
            for node in (self.start, self.end)
        ):
            raise InputError("A section's start and end must each be a name or a number.")
        where = f"of the section from {self.start!r} to {self.end!r}"
        check.non_negative(f"failure_rate {where}", self.failure_rate)
        check.non_negative(f"repair_time {where}", self.repair_time)
        if self.device is not None:
            check.one_of(f"device {where}", self.device, ("breaker", "fuse", "disconnector"))


def parallel_equivalent(first: Section, second: Section) -> Section:
    """One section that stands for two between the same nodes, either of which can carry the load.

    Its rate is rate1 rate2 (time1 + time2) / 8760, and its repair time is time1 time2 / (time1 +
    time2). This needs independent faults, and short repairs: the rate is too high by about the two
    sections' unavailabilities, as a fraction. Each must have its own protection.

    >>> cable = Section("A", "B", failure_rate=1, repair_time=43.8)
    >>> parallel_equivalent(cable, cable).failure_rate
    0.01
    """
    if not (isinstance(first, Section) and isinstance(second, Section)):
        raise InputError("first and second must each be a Section.")
    if (first.start, first.end, first.device) != (second.start, second.end, second.device):
        raise InputError("Sections in parallel must have the same start, end and device.")
    if max(each.failure_rate * each.repair_time for each in (first, second)) > 0.1 * HOURS_PER_YEAR:
        raise InputError("A section is out for over 10% of the time, so use a MarkovChain instead.")
    total = first.repair_time + second.repair_time
    return Section(
        first.start,
        first.end,
        failure_rate=first.failure_rate * second.failure_rate * total / HOURS_PER_YEAR,
        repair_time=first.repair_time * second.repair_time / total if total else 0.0,
        device=first.device,
    )


class Tree:
    """Nodes numbered depth first from the source, 0. A section takes the number of its end.

    Attributes:
        protection: For each section, the nearest one towards the source with a breaker or fuse.
        zone: The same, with a device of any kind.
        exits: For each zone, the sections whose devices close it off on the far side.
    """

    def __init__(self, sections: Iterable[Section], source: Hashable) -> None:
        self.sections = list(sections) if isinstance(sections, Iterable) else []
        if not self.sections or not all(isinstance(each, Section) for each in self.sections):
            raise InputError("sections must be a list of Section, with at least one.")
        check.at_most("sections", len(self.sections), 20_000, "Take one feeder at a time.")
        _refuse_loops(self.sections)
        leaving = defaultdict(list)
        for section in self.sections:
            leaving[section.start].append(section)
        if not isinstance(source, Hashable) or source not in leaving:
            raise InputError(f"source is {source!r}, but no section starts there.")
        self._number, parent, waiting = {source: 0}, [0], list(leaving[source])
        self.protection, self.zone = [0], [0]
        self.exits: dict[int, list[int]] = defaultdict(list)
        while waiting:
            section = waiting.pop()
            above, here = self._number[section.start], len(parent)
            self._number[section.end] = here
            parent.append(above)
            trips = section.device in ("breaker", "fuse")
            self.protection.append(here if trips else self.protection[above])
            self.zone.append(here if section.device else self.zone[above])
            if section.device:
                self.exits[self.zone[above]].append(here)
            waiting += leaving[section.end]
        orphans = [each for each in self.sections if each.start not in self._number]
        if orphans:
            wrong = min(orphans, key=lambda each: each.end not in self._number)
            turn = f" Is its section to {wrong.end!r} written backwards?" * (
                wrong.end in self._number
            )
            raise InputError(
                f"The node {wrong.start!r} is an orphan: {source!r} does not feed it.{turn}"
            )
        self.size = len(parent)
        self._last = list(range(self.size))
        for node in range(self.size - 1, 0, -1):
            self._last[parent[node]] = max(self._last[parent[node]], self._last[node])

    def place(self, node: Hashable, what: str) -> int:
        if not isinstance(node, Hashable) or node not in self._number:
            raise InputError(f"{what} is at {node!r}, an orphan node that no section reaches.")
        return self._number[node]

    def beyond(self, section: int) -> slice:
        """The nodes that are fed through a section."""
        return slice(section, self._last[section] + 1)


def _refuse_loops(sections: list[Section]) -> None:
    from scipy.cluster.hierarchy import DisjointSet

    joined = DisjointSet(node for each in sections for node in (each.start, each.end))
    for each in sections:
        if not joined.merge(each.start, each.end):
            raise InputError(
                f"The section from {each.start!r} to {each.end!r} closes a loop. Give a normally "
                "open tie in back_feeds, and merge a double circuit with parallel_equivalent."
            )
