"""What results share: intervals, simulated estimates, and showing as a small table."""

from abc import ABC, abstractmethod
from html import escape
from typing import Any, NamedTuple

from numpy.typing import NDArray


class Interval(NamedTuple):
    """A confidence interval. An end that the data do not set is the edge of the allowed range."""

    lower: float
    upper: float

    def __format__(self, spec: str) -> str:
        """``f"{interval:.2f}"`` gives "0.38 to 0.53"."""
        return f"{self.lower:{spec}} to {self.upper:{spec}}" if spec else repr(self)


class Estimate(NamedTuple):
    """A simulated value and its standard error."""

    value: float
    standard_error: float

    @classmethod
    def _of(cls, runs: NDArray[Any]) -> "Estimate":
        """The mean of independent runs."""
        return cls(float(runs.mean()), float(runs.std(ddof=1) / runs.size**0.5))

    def __format__(self, spec: str) -> str:
        """``f"{estimate:.2f}"`` gives "9.41 ± 0.23"."""
        return f"{self.value:{spec}} ± {self.standard_error:{spec}}" if spec else repr(self)


class Result(ABC):
    """Shows as a two-column table, in a terminal and in a notebook."""

    @abstractmethod
    def _rows(self) -> dict[str, object]:
        """The labels and values to show. Empty text is left out."""

    def _cells(self) -> list[tuple[str, str]]:
        return [
            (
                label,
                f"{value:.6g}" if isinstance(value, float | Interval | Estimate) else str(value),
            )
            for label, value in self._rows().items()
            if not isinstance(value, str) or value
        ]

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
