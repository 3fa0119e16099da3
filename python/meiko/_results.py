"""What the commands give: the objects of their JSON, with fields as attributes."""

from __future__ import annotations

from typing import Any


class Error(Exception):
    """A command was refused, or failed."""


class Result(dict[str, Any]):
    """A dictionary whose keys are also attributes."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"this result has no field `{name}`") from None

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class _Summarised(Result):
    """A notebook would show all of a dictionary."""

    def _repr_pretty_(self, printer: Any, is_cycle: bool) -> None:
        printer.text(repr(self))


class Outcome(_Summarised):
    """One run. It has all the fields of `meiko run --json`, and these are the usual ones."""

    status: str
    best_value: float | None
    solution: Any
    gap: float | None
    simulated_seconds: float
    nodes_bounded: int
    messages: int
    fingerprint: str
    per_processor: list[Result]
    spec: Result

    @property
    def bound(self) -> float | None:
        """What was proved: `lower_bound` for a minimum, and `upper_bound` for a maximum."""
        bound: float | None = self.get("upper_bound", self["lower_bound"])
        return bound

    def __repr__(self) -> str:
        shown = ["status", "best_value", "simulated_seconds", "nodes_bounded", "time_source"]
        return f"Outcome({', '.join(f'{name}={self[name]!r}' for name in shown if name in self)}, ...)"


class Explanation(_Summarised):
    """It has all the fields of `meiko explain --json`, and shows as the short answer."""

    answer: list[str]
    speedup: float | None
    cause: str | None
    remedies: list[Result]

    def __repr__(self) -> str:
        return _with_time_source(self.answer, self.run.outcome)


class Thresholds(_Summarised):
    """It has all the fields of `meiko threshold --json`, and shows as sentences."""

    thresholds: list[Result]
    scans: list[Result]

    def __repr__(self) -> str:
        return _with_time_source([scan.sentence for scan in self.scans], self)


def _with_time_source(lines: list[str], result: Result) -> str:
    source = result.get("time_source")
    return "\n".join([*lines, f"The source of the solver's time: {source}."] if source else lines)
