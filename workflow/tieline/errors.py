"""The faults that a user can mend. Anything else that is raised is a bug."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

# Begins each line of a job's message, so that `tieline run` can pick it out of Snakemake's output.
ERROR_MARK = "tieline error: "


class TielineError(Exception):
    """Its message is complete: the command line prints it without a traceback."""


class InputError(TielineError, ValueError):
    """An argument, file or setting cannot be understood."""


class UnknownCompound(InputError):
    """A name, number or structure does not resolve to one compound."""


class NotCovered(TielineError):
    """A model lacks a group, pair or constant that the mixture needs."""


def marked(message: str) -> str:
    return "\n".join(ERROR_MARK + line for line in message.splitlines())


@contextmanager
def marked_exit() -> Iterator[None]:
    """End the process on a fault that the user can mend, with its message and no traceback."""
    try:
        yield
    except TielineError as error:
        raise SystemExit(marked(str(error))) from None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence, with a leading space, that offers the nearest of `known`; empty if none is near."""
    by_folded = {name.casefold(): name for name in known}
    near = get_close_matches(word.casefold(), by_folded, n=3, cutoff=0.7)
    return f" Did you mean {' or '.join(repr(by_folded[name]) for name in near)}?" if near else ""
