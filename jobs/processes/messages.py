"""What a disposable process, or its fate, tells us about a task."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from indexer.errors import ExtractionError, LimitError

# Picklable, so a module's function or a `partial` of one. Each value is also a sign of life.
# It may be run again from its start, and must then yield the same.
Task = Callable[[], Iterator[object]]


class MachineError(ExtractionError):
    """No fault of the file's, such as a full disk, so it is tried again."""


def naming_setting(error: ExtractionError) -> ExtractionError:
    if not (isinstance(error, LimitError) and error.option):
        return error
    setting = error.option.replace("_bytes", "_mb").upper()
    return LimitError(f"{error} The setting is PAGEHOUND_{setting}.")


@dataclass(frozen=True, slots=True)
class Yielded:
    value: object


@dataclass(frozen=True, slots=True)
class Done:
    pass


@dataclass(frozen=True, slots=True)
class Failed:
    """The task raised. A traceback means that the fault is ours rather than the file's."""

    error: ExtractionError
    traceback: str | None = None


@dataclass(frozen=True, slots=True)
class Lost:
    """The process crashed, or was ended for going over a budget."""

    reason: str  # completes "Reading the page ..."
    was_killed: bool = False  # from outside, as by an operator or for want of memory


Message = Yielded | Done | Failed | Lost
