"""The audit log: who did what, and when."""

from __future__ import annotations

import secrets
import time
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from enum import StrEnum

from store.access.accounts import Accounts
from store.catalog.records import AuditEvent
from store.display import printable
from store.library import Library

# Enough for a query, or the ids of a hundred documents.
LONGEST_TEXT = 8000
READ_AT_ONCE = 1000
COLUMNS = AuditEvent._fields[1:]
COMMAND_LINE = "command line"


class Action(StrEnum):
    LOGIN = "login"
    FAILED_LOGIN = "failed login"
    LOGOUT = "logout"
    RIGHTS = "rights"
    DOWNLOAD = "download"
    EXPORT = "export"
    UPLOAD = "upload"
    EDIT = "edit"
    REMOVAL = "removal"


def is_shared(library: Library) -> bool:
    """Whether it asks for a login. Someone alone on a machine has no use for a log."""
    settings = library.settings
    return bool(settings.password or settings.oidc_issuer or Accounts(library.catalog).exist())


class AuditLog:
    def __init__(self, library: Library) -> None:
        library.require_full_access()
        self._library = library

    def add(self, who: str, action: Action, what: str, address: str = "") -> None:
        if action is Action.RIGHTS or is_shared(self._library):
            now = time.time_ns()
            when = datetime.fromtimestamp(now // 10**9, UTC).isoformat()
            who, what = (
                printable(x.encode(errors="replace").decode())[:LONGEST_TEXT] for x in (who, what)
            )
            event_id = _id_at(now) + secrets.token_hex(4)
            self.restore([AuditEvent(event_id, when, who, action.value, what, address)])

    def restore(self, events: Sequence[AuditEvent]) -> None:
        self._library.catalog.add_events(events, self._oldest_kept())

    def events(self, before: str | None = None) -> Iterator[AuditEvent]:
        """Newest first."""
        oldest = self._oldest_kept()
        while batch := self._library.catalog.events(before, READ_AT_ONCE):
            yield from (each for each in batch if each.id >= oldest)
            before = batch[-1].id

    def _oldest_kept(self) -> str:
        return _id_at(max(0, time.time_ns() - self._library.settings.audit_days * 86_400 * 10**9))


def _id_at(nanoseconds: int) -> str:
    return f"{nanoseconds:016x}"
