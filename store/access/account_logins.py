"""Accounts' passwords and sessions. Only hashes of either are kept."""

from __future__ import annotations

import hashlib
import secrets
import time
from functools import cache, partial

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from store.access.accounts import Account, Accounts
from store.access.login_rate_limit import with_account_attempt, without_account_attempt
from store.access.passwords import SESSION_SECONDS, typed_bytes
from store.catalog.base import Catalog
from store.catalog.note_table import Entries, NoteTable
from store.errors import RefusedError

# Past this an account's oldest ends, which keeps the note that each request reads small.
MOST_SESSIONS = 10
LONGEST_PASSWORD = 1024
# A provider's groups are read at each login, so one that it has withdrawn lasts no longer.
PROVIDER_SESSION_SECONDS = 12 * 3600

_hasher = PasswordHasher()  # Argon2id, as RFC 9106 advises where memory is scarce


def hashed(password: str) -> str:
    if not 0 < len(password.strip()) <= LONGEST_PASSWORD:
        raise RefusedError(
            f"A password has 1 to {LONGEST_PASSWORD:,} characters. Use a long phrase."
        )
    return _hasher.hash(typed_bytes(password))


class AccountLogins:
    def __init__(self, catalog: Catalog) -> None:
        self._accounts = Accounts(catalog)
        self._sessions = NoteTable(catalog, "account sessions")
        self._attempts = NoteTable(catalog, "account attempts")

    def verified(self, name: str, password: str, client: str) -> Account | None:
        """An unknown name takes as long, and is slowed in the same way."""
        account = self._accounts.named(name)
        key = _key(account.name if account else name.strip().casefold())
        # Counted first, so that guesses sent side by side do not slip through.
        self._attempts.change(partial(with_account_attempt, client, key))
        try:
            _hasher.verify((account and account.password_hash) or _nobodys(), typed_bytes(password))
        except (VerificationError, InvalidHashError):
            return None
        if not account or account.is_disabled:
            return None
        self._attempts.change(partial(without_account_attempt, client, key))
        return account

    def begin(self, account: Account) -> str:
        """The secret of a new session."""
        secret, now = secrets.token_urlsafe(32), time.time()
        end = now + (PROVIDER_SESSION_SECONDS if account.subject else SESSION_SECONDS)

        def with_it(sessions: Entries) -> Entries:
            live = {key: each for key, each in sessions.items() if each[2] > now}
            own = [key for key, each in live.items() if each[0] == account.id]
            ended = own[: max(0, len(own) + 1 - MOST_SESSIONS)]
            kept = {key: each for key, each in live.items() if key not in ended}
            return kept | {_key(secret): [account.id, account.session_key, end]}

        self._sessions.change(with_it)
        return secret

    def holder(self, secret: str) -> Account | None:
        account_id, session_key, end = self._sessions.read().get(_key(secret), ("", "", 0))
        account = self._accounts.with_id(account_id) if end > time.time() else None
        return account if account and account.session_key == session_key else None

    def end(self, secret: str) -> None:
        self._sessions.change(lambda kept: {k: v for k, v in kept.items() if k != _key(secret)})


def _key(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()[:32]


@cache
def _nobodys() -> str:
    return _hasher.hash(secrets.token_bytes(32))
