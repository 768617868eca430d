"""Bearer tokens for scripts. Only their hashes are kept."""

from __future__ import annotations

import hashlib
import re
import secrets
from datetime import UTC, datetime
from typing import NamedTuple

from store.catalog.base import Catalog
from store.catalog.note_table import Entries, NoteTable
from store.errors import NotFoundError, RefusedError

# Lets a person, or a scanner for leaked secrets, tell what it is.
PREFIX = "pagehound_"


class ApiToken(NamedTuple):
    name: str
    can_write: bool
    created: str
    account: str = ""  # the id of the one whose rights it has; without, it has full access


class Tokens:
    def __init__(self, catalog: Catalog) -> None:
        self._table = NoteTable(catalog, "tokens")

    def create(self, name: str, can_write: bool, account: str = "") -> str:
        """Returns the secret, which cannot be had again."""
        if not re.fullmatch(r"[\w.@-]{1,64}", name):
            raise RefusedError("A token's name is up to 64 letters, digits and any of . @ _ -")
        secret = PREFIX + secrets.token_urlsafe(32)
        token = ApiToken(name, can_write, datetime.now(UTC).isoformat(timespec="seconds"), account)

        def added(entries: Entries) -> Entries:
            if any(each["name"] == name for each in entries.values()):
                raise RefusedError(f"There is a token {name}. Revoke it, or choose another name.")
            return entries | {_hashed(secret): token._asdict()}

        self._table.change(added)
        return secret

    def revoke(self, name: str) -> None:
        def without(entries: Entries) -> Entries:
            others = {key: each for key, each in entries.items() if each["name"] != name}
            if others == entries:
                raise NotFoundError(f"There is no token {name!r}. See `pagehound token list`.")
            return others

        self._table.change(without)

    def all(self) -> list[ApiToken]:
        return [ApiToken(**each) for each in self._table.read().values()]

    def find(self, secret: str) -> ApiToken | None:
        found = self._table.read().get(_hashed(secret))
        return ApiToken(**found) if found else None


def _hashed(secret: str) -> str:
    """A secret has 256 random bits, so a slow hash would add nothing."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
