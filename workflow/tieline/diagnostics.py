"""What tieline tells beside its results. docs/diagnostics.md lists the codes."""

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, Self

# doubt: a result may be wrong. warning: an input may not mean what its author thinks. note: only for the record.
Severity = Literal["doubt", "warning", "note"]
_PACKAGE = str(Path(__file__).parent)


class Diagnostic(str):
    """A message with a code, a severity, and the names of what it is about. It is text wherever text is wanted."""

    code: str
    severity: Severity
    subjects: tuple[str, ...]

    def __new__(cls, code: str, message: str, subjects: Iterable[str] = (), severity: Severity = "doubt") -> Self:
        self = super().__new__(cls, message)
        self.code, self.severity, self.subjects = code, severity, tuple(subjects)
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.code, str(self), self.subjects, self.severity

    def reworded(self, message: str) -> Self:
        return type(self)(self.code, message, self.subjects, self.severity)


class TielineWarning(UserWarning):
    """A Diagnostic, as Python shows it."""

    @property
    def diagnostic(self) -> Diagnostic:
        return self.args[0]


class OutOfRangeWarning(TielineWarning):
    """Parameters are used outside the range that they were fitted to, or give a result that is probably false."""


def tell(*diagnostics: Diagnostic | None) -> None:
    """Warn of each, at the line outside the package that led here. The command line prints such warnings."""
    for diagnostic in filter(None, diagnostics):
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
            level, frame = level + 1, frame.f_back
        category = OutOfRangeWarning if diagnostic.severity == "doubt" else TielineWarning
        warnings.warn(category(diagnostic), stacklevel=level)


def warn(code: str, message: str, *subjects: str) -> None:
    """Tell of an input that may not mean what its author thinks."""
    tell(Diagnostic(code, message, subjects, "warning"))


def doubt(code: str, message: str, *subjects: str) -> None:
    """Tell of a result that may be wrong. An empty message tells nothing."""
    tell(Diagnostic(code, message, subjects))


@contextmanager
def collected() -> Iterator[list[Diagnostic]]:
    """Keep back all that is told within the block. The list is filled when the block ends."""
    found: list[Diagnostic] = []
    with warnings.catch_warnings(record=True, action="always", category=TielineWarning) as caught:
        yield found
    found += dict.fromkeys(one.message.diagnostic for one in caught or () if isinstance(one.message, TielineWarning))


def as_line(diagnostic: Diagnostic) -> str:
    """For a terminal."""
    return f"Warning: {diagnostic} [{diagnostic.code}]"
