"""Accounts, their groups and their grants. They are one note, so each change is atomic."""

from __future__ import annotations

import copy
import os
import re
import secrets
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, replace
from itertools import count
from typing import Any, NamedTuple

from store.access.rights import Principal, Rights
from store.catalog.base import Catalog
from store.catalog.folders import UPLOADS, lineage
from store.catalog.note_table import Entries, NoteTable
from store.display import printable
from store.errors import ConflictError, NewerFormatError, NotFoundError, RefusedError

FORMAT = 1
# Before a group's name, wherever a user's could stand too.
GROUP = "@"
_NAME = re.compile(r"\w[\w.@+-]{0,63}")
LONGEST_GROUP = 200
LONGEST_FOLDER = 4096


@dataclass(frozen=True, slots=True)
class Account:
    name: str
    id: str  # a later account of the same name has another
    own_uploads: str  # likewise
    password_hash: str | None = None
    is_admin: bool = False
    is_disabled: bool = False
    groups: tuple[str, ...] = ()
    subject: str | None = None  # who it is to the OpenID provider
    provider_groups: tuple[str, ...] = ()  # as of its last login there
    session_key: str = ""  # a new one ends its sessions


class Grant(NamedTuple):
    who: str
    folder: str
    can_write: bool


class Accounts:
    def __init__(self, catalog: Catalog) -> None:
        self._table = NoteTable(catalog, "accounts")

    def exist(self) -> bool:
        return bool(self.stored()["users"])

    def all(self) -> list[Account]:
        return sorted(map(_account, self.stored()["users"].values()), key=lambda x: x.name)

    def named(self, name: str) -> Account | None:
        return _named(self.stored(), name)

    def find(self, name: str) -> Account:
        if account := self.named(name):
            return account
        raise NotFoundError(f"There is no account {printable(name)!r}. See `pagehound user list`.")

    def with_id(self, account_id: str) -> Account | None:
        found = self.stored()["users"].get(account_id)
        return _account(found) if found else None

    def principal(self, account: Account | None) -> Principal | None:
        """None for one that is gone or disabled."""
        if not account or account.is_disabled:
            return None
        if account.is_admin:
            return Principal(account.name, account.id)
        grants = self.stored()["grants"]
        holders = (
            account.id,
            *(GROUP + each for each in (*account.groups, *account.provider_groups)),
        )
        held = [each for who in holders for each in grants.get(who, {}).items()]
        held.append((UPLOADS + account.own_uploads, True))
        read = frozenset(folder for folder, _ in held)
        write = frozenset(folder for folder, can_write in held if can_write)
        return Principal(account.name, account.id, Rights(read, write, account.own_uploads))

    def add(self, name: str, **values: Any) -> Account:
        if not _NAME.fullmatch(name := _folded(name)):
            raise RefusedError(
                "An account's name is up to 64 letters, digits and any of . @ + _ -, and begins "
                "with a letter or a digit."
            )
        account_id = secrets.token_hex(8)

        def add_to(stored: Entries) -> None:
            if _named(stored, name):
                raise ConflictError(f"There is an account {name}. Choose another name.")
            folders = (f"~{name}{f'-{n}' * (n > 1)}" for n in count(1))
            own = next(each for each in folders if each not in stored["upload folders"])
            stored["upload folders"].append(own)
            stored["users"][account_id] = asdict(Account(name, account_id, own, **values))

        self._change(add_to)
        return self.find(name)

    def update(self, account: Account, **changes: Any) -> None:
        """A new password, or disabling it, ends its sessions."""
        if "password_hash" in changes or changes.get("is_disabled"):
            changes["session_key"] = secrets.token_hex(8)
        self._update(account, lambda now: replace(now, **changes))

    def remove(self, account: Account) -> None:
        """Its uploads stay, for administrators and whoever they were shared with."""

        def remove_from(stored: Entries) -> None:
            stored["users"].pop(account.id, None)
            stored["grants"].pop(account.id, None)

        self._change(remove_from)

    def groups(self) -> dict[str, list[str]]:
        """The names of each one's members."""
        granted = (who for who in self.stored()["grants"] if who.startswith(GROUP))
        members: dict[str, list[str]] = {who.removeprefix(GROUP): [] for who in granted}
        for account in self.all():
            for group in {*account.groups, *account.provider_groups}:
                members.setdefault(group, []).append(account.name)
        return dict(sorted(members.items()))

    def join(self, account: Account, group: str) -> None:
        self._update(account, lambda x: replace(x, groups=group_names((*x.groups, group))))

    def leave(self, account: Account, group: str) -> None:
        gone = group_names([group])
        self._update(
            account, lambda x: replace(x, groups=tuple(y for y in x.groups if y not in gone))
        )

    def grants(self) -> list[Grant]:
        stored = self.stored()
        return sorted(
            Grant(who if who.startswith(GROUP) else stored["users"][who]["name"], *each)
            for who, folders in stored["grants"].items()
            for each in folders.items()
        )

    def grant(self, who: str, folder: str, can_write: bool) -> None:
        def add_to(stored: Entries) -> None:
            stored["grants"].setdefault(self._holder(stored, who), {})[folder] = can_write

        self._change(add_to)

    def revoke(self, who: str, folder: str) -> None:
        def remove_from(stored: Entries) -> None:
            held = stored["grants"].get(holder := self._holder(stored, who), {})
            if folder not in held:
                above = [each for each in lineage(folder) if each in held]
                remedy = (
                    f"Revoke {printable(above[0])}, above it."
                    if above
                    else "See `pagehound user list`."
                )
                raise NotFoundError(
                    f"{who} has no grant of its own on {printable(folder)}. {remedy}"
                )
            del held[folder]
            if not held:
                del stored["grants"][holder]

        self._change(remove_from)

    def stored(self) -> Entries:
        return checked(self._table.read())

    def restore(self, exported: Entries) -> None:
        """An account whose name or upload folder the library has already is left out."""

        def add_to(stored: Entries) -> None:
            taken = set(stored["upload folders"])
            added = {
                account_id: user
                for account_id, user in exported["users"].items()
                if user["own_uploads"] not in taken and not _named(stored, user["name"])
            }
            stored["users"] |= added
            stored["upload folders"] = sorted(taken | set(exported["upload folders"]))
            for who, folders in exported["grants"].items():
                if who in added or who.startswith(GROUP):
                    stored["grants"][who] = folders | stored["grants"].get(who, {})

        self._change(add_to)

    def _holder(self, stored: Entries, who: str) -> str:
        """`@name` is a group, also one that nobody has logged in with yet."""
        if not who.startswith(GROUP) and (account := _named(stored, who)):
            return account.id
        for group in group_names([who]):
            if who.startswith(GROUP) or group in self.groups():
                return GROUP + group
        raise NotFoundError(
            f"There is no account or group {printable(who)!r}. Add it first, or write @ before the "
            "name of a group that a provider gives."
        )

    def _update(self, account: Account, changed: Callable[[Account], Account]) -> None:
        def update(stored: Entries) -> None:
            if now := stored["users"].get(account.id):
                stored["users"][account.id] = asdict(changed(_account(now)))

        self._change(update)

    def _change(self, change: Callable[[Entries], None]) -> None:
        def changed(entries: Entries) -> Entries:
            change(stored := copy.deepcopy(checked(entries)))
            return stored

        self._table.change(changed)


def checked(stored: Entries) -> Entries:
    if stored.get("format", FORMAT) > FORMAT:
        raise NewerFormatError("The accounts were stored by a later pagehound. Upgrade pagehound.")
    return stored or {"format": FORMAT, "users": {}, "grants": {}, "upload folders": []}


def validated(exported: Entries) -> Entries:
    """Raises ValueError, KeyError or TypeError for what `stored` could not have given."""
    users = checked(exported)["users"]
    for account_id, user in users.items():
        account = _account(user)
        if not (_NAME.fullmatch(account.name) and _folded(account.name) == account.name):
            raise ValueError(f"{account.name!r} is no account's name")
        if account.id != account_id or account.own_uploads not in exported["upload folders"]:
            raise ValueError(f"the account {account.name} is inconsistent")
        if {type(account.is_admin), type(account.is_disabled)} != {bool}:
            raise ValueError(f"is_admin and is_disabled of {account.name} must be true or false")
    for who, folders in exported["grants"].items():
        if not (who in users or who.startswith(GROUP)) or {*map(type, folders.values())} - {bool}:
            raise ValueError(f"the grants of {who!r} are malformed")
    return exported


def group_names(typed: Iterable[str]) -> tuple[str, ...]:
    names = (" ".join(_folded(each).split()).removeprefix(GROUP) for each in typed)
    return tuple(dict.fromkeys(each for each in names if 0 < len(each) <= LONGEST_GROUP))


def granted_folder(typed: str) -> str:
    """A path as `pagehound index` stores it, or `uploads:` and an upload folder."""
    if not typed.strip() or len(typed) > LONGEST_FOLDER or "\0" in typed:
        raise RefusedError("Name a folder by its path, or an upload folder as uploads:NAME.")
    if typed.startswith(UPLOADS):
        return lineage(
            UPLOADS + "/".join(x.strip() for x in typed.removeprefix(UPLOADS).split("/"))
        )[-1]
    return lineage(os.path.abspath(os.path.expanduser(typed)))[-1]  # noqa: PTH100, PTH111 (links stay)


def _folded(name: str) -> str:
    return (
        unicodedata.normalize("NFKC", printable(name.encode(errors="replace").decode()))
        .strip()
        .casefold()
    )


def _account(user: dict[str, Any]) -> Account:
    account = Account(**user)
    return replace(
        account, groups=tuple(account.groups), provider_groups=tuple(account.provider_groups)
    )


def _named(stored: Entries, name: str) -> Account | None:
    wanted = _folded(name)
    return next((_account(x) for x in stored["users"].values() if x["name"] == wanted), None)
