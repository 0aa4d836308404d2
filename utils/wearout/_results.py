"""What results share: intervals, simulated estimates, and printing for people."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import fields, is_dataclass
from html import escape
from typing import Any, NamedTuple, Self

from numpy.typing import NDArray

from wearout._digits import place_of, significant, to_place
from wearout._errors import InputError


class Interval(NamedTuple):
    """A confidence interval. An end that the data do not set is the edge of the allowed range.

    It prints three digits of each end, or more if two of its width need them.

    >>> print(Interval(3.941726, 9.480113))
    3.94 to 9.48
    >>> f"{Interval(3.941726, 9.480113):.1f}"
    '3.9 to 9.5'
    """

    lower: float
    """The lower end."""
    upper: float
    """The upper end."""

    def _text(self, end: float) -> str:
        if type(end) is int:  # a number of failures
            return f"{end:,}"
        width = self.upper - self.lower
        if end == 0 or not math.isfinite(end) or not width > 0:
            return significant(end)
        place = place_of(end, 3)
        if math.isfinite(width):
            place = min(place, place_of(width, 2))
        return to_place(end, place)

    def __str__(self) -> str:
        return f"{self._text(self.lower)} to {self._text(self.upper)}"

    def __repr__(self) -> str:
        return f"Interval(lower={self._text(self.lower)}, upper={self._text(self.upper)})"

    def __format__(self, spec: str) -> str:
        return f"{self.lower:{spec}} to {self.upper:{spec}}" if spec else str(self)


class Estimate(NamedTuple):
    """A simulated value and its standard error.

    It prints two digits of the error, and the value to the same place.

    >>> print(Estimate(9.412871, 0.234109))
    9.41 ± 0.23
    >>> f"{Estimate(9.412871, 0.234109):.1f}"
    '9.4 ± 0.2'
    """

    value: float
    """What the simulation found."""
    standard_error: float
    """The standard deviation of the value from one seed to another, as the runs estimate it."""

    @classmethod
    def _of(cls, runs: NDArray[Any]) -> Estimate:
        """The mean of independent runs."""
        return cls(float(runs.mean()), float(runs.std(ddof=1) / runs.size**0.5))

    def _texts(self) -> tuple[str, str]:
        if not (0 < self.standard_error < math.inf and math.isfinite(self.value)):
            return significant(self.value), significant(self.standard_error, 2)
        place = place_of(self.standard_error, 2)
        if self.standard_error < 1e-10 * abs(self.value):  # that is mere rounding
            return significant(self.value), "0"
        return to_place(self.value, place), to_place(self.standard_error, place)

    def __str__(self) -> str:
        return " ± ".join(self._texts())

    def __repr__(self) -> str:
        value, error = self._texts()
        return f"Estimate(value={value}, standard_error={error})"

    def __format__(self, spec: str) -> str:
        return f"{self.value:{spec}} ± {self.standard_error:{spec}}" if spec else str(self)


class Model:
    """Prints as the call that would make it, to six digits. Declare dataclasses with repr=False."""

    __slots__ = ()

    def __repr__(self) -> str:
        name = type(self).__name__
        if not is_dataclass(self):
            return f"<{name}>"
        arguments = []
        for field in fields(self):
            value = getattr(self, field.name)
            if isinstance(value, float):
                value = float(f"{value:.6g}")
            arguments.append(f"{field.name}={value!r}")
        return f"{name}({', '.join(arguments)})"


class Result(ABC):
    """Shows as a two-column table, in a terminal and in a notebook."""

    # What a result was computed from. In a slot, it stays out of vars(), asdict() and ==, which
    # programs use to make tables of results.
    __slots__ = ("_kept",)
    _kept: Any
    _digits = 6

    def _keeping(self, origin: object) -> Self:
        object.__setattr__(self, "_kept", origin)
        return self

    @property
    def _origin(self) -> Any:
        if not hasattr(self, "_kept"):
            raise InputError(
                f"This {type(self).__name__} was made by hand, so it does not know what it was "
                "computed from. Use the one that the package returned."
            )
        return self._kept

    def __setstate__(self, state: Any) -> None:
        """Let a frozen result be copied with its slot."""
        values, slots = state if isinstance(state, tuple) else (state, {})
        for name, value in (values | slots).items():
            object.__setattr__(self, name, value)

    @abstractmethod
    def _rows(self) -> dict[str, object]:
        """The labels and values to show. Empty text is left out."""

    def _cells(self) -> list[tuple[str, str]]:
        cells = []
        for label, value in self._rows().items():
            text = significant(value, self._digits) if isinstance(value, float) else str(value)
            if text:
                cells.append((label, text))
        return cells

    def __repr__(self) -> str:
        cells = self._cells()
        width = max(len(label) for label, _ in cells)
        lines = [f"  {label:<{width}}  {text}" for label, text in cells]
        return "\n".join([type(self).__name__, *lines])

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th scope="row">{escape(label)}</th><td>{escape(text)}</td></tr>'
            for label, text in self._cells()
        )
        return f'<table class="wearout-result"><tbody>{rows}</tbody></table>'
