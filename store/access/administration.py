"""Changes to accounts, groups and grants, each of which is written to the audit log."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from store.access.account_logins import hashed
from store.access.accounts import Account, Accounts, granted_folder, group_names
from store.access.tokens import Tokens
from store.catalog.base import Catalog
from store.display import printable
from store.errors import RefusedError


class Administration:
    """Each method gives `report` a sentence on what it did."""

    def __init__(self, catalog: Catalog, report: Callable[[str], None]) -> None:
        self.accounts = Accounts(catalog)
        self._tokens, self._report = Tokens(catalog), report

    def add(self, name: str, password: str, is_admin: bool) -> None:
        account = self.accounts.add(name, password_hash=hashed(password), is_admin=is_admin)
        self._report(f"Added {account.name}{', an administrator' * is_admin}.")

    def set_password(self, name: str, password: str) -> None:
        account = self.accounts.find(name)
        if account.subject:
            raise RefusedError(
                f"{account.name} logs in at the provider. Change the password there."
            )
        self.accounts.update(account, password_hash=hashed(password))
        self._report(f"Changed the password of {account.name}, which ends its sessions.")

    def set_disabled(self, name: str, is_disabled: bool) -> None:
        self.accounts.update(account := self.accounts.find(name), is_disabled=is_disabled)
        self._report(f"{'Disabled' if is_disabled else 'Enabled'} {account.name}.")

    def set_admin(self, name: str, is_admin: bool) -> None:
        self.accounts.update(account := self.accounts.find(name), is_admin=is_admin)
        self._report(f"{account.name} is {'now' if is_admin else 'no longer'} an administrator.")

    def remove(self, name: str) -> None:
        self.accounts.remove(account := self.accounts.find(name))
        for token in (each for each in self._tokens.all() if each.account == account.id):
            self._tokens.revoke(token.name)
        self._report(f"Removed {account.name}. Its uploads stay in uploads:{account.own_uploads}.")

    def join(self, group: str, names: Iterable[str]) -> None:
        for account in self._members(group, names):
            self.accounts.join(account, group)
            self._report(f"Added {account.name} to the group {group}.")

    def leave(self, group: str, names: Iterable[str]) -> None:
        for account in self._members(group, names):
            self.accounts.leave(account, group)
            kept = set(group_names([group])) & set(account.provider_groups)
            self._report(
                f"Took {account.name} out of the group {group}."
                + " The provider still has it in." * bool(kept)
            )

    def grant(self, who: str, typed: str, can_write: bool) -> None:
        self.accounts.grant(who, folder := granted_folder(typed), can_write)
        self._report(f"{who} may {'read and change' if can_write else 'read'} {printable(folder)}.")

    def revoke(self, who: str, typed: str) -> None:
        self.accounts.revoke(who, folder := granted_folder(typed))
        self._report(f"Revoked the grant of {who} on {printable(folder)}.")

    def _members(self, group: str, names: Iterable[str]) -> list[Account]:
        if not group_names([group]):
            raise RefusedError("A group's name has 1 to 200 characters.")
        return list(map(self.accounts.find, names))
