"""The password, and the sessions of those who knew it."""

from __future__ import annotations

import hmac
import secrets
import time
import unicodedata
from functools import partial

from store.access.login_rate_limit import with_attempt
from store.catalog.base import Catalog
from store.catalog.note_table import Entries, NoteTable

SESSION_SECONDS = 30 * 24 * 3600
# Past this the oldest ends, which keeps the note that each request reads small.
MOST_SESSIONS = 200


class Logins:
    def __init__(self, catalog: Catalog, password: str) -> None:
        self._password = typed_bytes(password)
        self._sessions = NoteTable(catalog, "sessions")
        self._attempts = NoteTable(catalog, "attempts")

    def begin(self, password: str, client: str) -> str | None:
        """The secret of a new session, if the password is right."""
        # Counted first, so that guesses sent side by side do not slip through.
        self._attempts.change(partial(with_attempt, client))
        if not hmac.compare_digest(typed_bytes(password), self._password):
            return None
        self._attempts.change(partial(_without, client))
        secret = secrets.token_urlsafe(32)
        self._sessions.change(partial(_with_session, self._key(secret)))
        return secret

    def holds(self, secret: str) -> bool:
        return bool(self._sessions.read().get(self._key(secret), 0) > time.time())

    def end(self, secret: str) -> None:
        self._sessions.change(partial(_without, self._key(secret)))

    def _key(self, secret: str) -> str:
        """It depends on the password, so a new password ends every session."""
        return hmac.new(secret.encode(errors="replace"), self._password, "sha256").hexdigest()


def typed_bytes(password: str) -> bytes:
    """Keyboards differ in how they compose an accent, and settings lose their outer spaces."""
    return unicodedata.normalize("NFC", password.strip()).encode(errors="surrogateescape")


def _with_session(key: str, sessions: Entries) -> Entries:
    now = time.time()
    live = [each for each in sessions.items() if each[1] > now]
    return dict([*live, (key, now + SESSION_SECONDS)][-MOST_SESSIONS:])


def _without(key: str, entries: Entries) -> Entries:
    return {other: value for other, value in entries.items() if other != key}
