"""A library as one principal may use it. This is where rights are enforced, and nowhere else."""

from __future__ import annotations

from collections.abc import Iterator
from typing import IO, cast

from store.access.accounts import Accounts
from store.access.rights import Principal, Rights
from store.access.scoped_catalog import ADMINISTRATORS_ONLY, ScopedCatalog
from store.access.scoped_view import ScopedView
from store.catalog.base import Catalog
from store.catalog.folders import UPLOADS
from store.catalog.records import Record
from store.categories.model_store import ModelStore
from store.errors import ForbiddenError
from store.index.access import FolderScope
from store.index.base import IndexView
from store.index.erasure import PendingErasure
from store.library import Library


def scoped(library: Library, principal: Principal) -> Library:
    """For one request: it keeps what it has learnt of folders, and the rights that it was given."""
    rights = principal.rights
    return library if rights is None else ScopedLibrary(library, principal.account, rights)


def personal(library: Library, account: str) -> Library:
    """An account's own notes, and no documents."""
    return ScopedLibrary(library, account, Rights(frozenset(), frozenset(), ""))


def every_scope(library: Library) -> Iterator[Library]:
    """The whole library, and then that of each account that has less. Disabled ones have none."""
    yield library
    accounts = Accounts(library.catalog)
    for principal in filter(None, map(accounts.principal, accounts.all())):
        if principal.rights:
            yield scoped(library, principal)


class ScopedLibrary(Library):
    """It has no `index`, so nothing can search past its view."""

    def __init__(self, library: Library, account: str, rights: Rights) -> None:
        self._whole, self._rights, self._scope = library, rights, FolderScope(rights.read)
        self.settings, self.retry_policy = library.settings, library.retry_policy
        self._scoped = ScopedCatalog(
            library.catalog, account, rights, self.view, library.settings.max_pages
        )
        self.catalog = cast(Catalog, self._scoped)
        self.models = ModelStore(self.catalog)

    def view(self, after: str | None = None) -> IndexView:
        return ScopedView(self._whole.view(after), self._scope)

    def close(self) -> None:
        """The whole library stays open."""

    def may_change(self, record: Record) -> bool:
        return any(map(self._scoped.may_change, record.locations))

    def for_changing(self, record: Record) -> Library:
        self._scoped.check_change(record.id)
        return self._whole

    def require_full_access(self) -> None:
        raise ForbiddenError(ADMINISTRATORS_ONLY)

    def pending_erasure(self) -> PendingErasure | None:
        return None

    def flush(self, seconds: float | None = None, document_id: str | None = None) -> int:
        return self._whole.flush(seconds, document_id)

    def keep_upload(self, stream: IO[bytes], name: str, folder: str, apart: bool = True) -> str:
        """It goes among the user's own, unless it names an upload folder that they may write to."""
        if not self._rights.may_write(UPLOADS + folder) or not folder:
            folder = "/".join(filter(None, (self._rights.own_uploads, folder)))
        return self._whole.keep_upload(stream, name, folder, apart=True)

    def remove(self, document_id: str) -> None:
        """Takes it out of the folders that the user may write to. Other copies stay."""
        seen, whole = self._scoped.check_change(document_id), self._whole.record(document_id)
        own = [each for each in seen.locations if self._scoped.may_change(each)]
        if len(own) == len(whole.locations) and all(map(self._scoped.may_change_every_copy, own)):
            self._whole.remove(document_id)
            return
        if not all(each.path for each in own):
            raise ForbiddenError(ADMINISTRATORS_ONLY)
        for location in own:
            self._whole.remove_path(location)
        self._show_own_change(document_id)
