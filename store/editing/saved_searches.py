"""Searches that are kept, each with the documents that it had found when it was last opened."""

from __future__ import annotations

import logging
import secrets
from collections.abc import Container, Iterable
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from typing import Any
from urllib.parse import urlencode

from store.catalog.note_table import Entries, NoteTable
from store.editing.changes import one_line
from store.editing.id_sets import IdSet
from store.editing.tags import changeable, set_tag
from store.errors import ConflictError, NotFoundError, RefusedError
from store.fields import FACETS
from store.library import Library
from store.query.model import Kind, Sort
from store.search.request import Request
from store.search.search import Search

log = logging.getLogger(__name__)

# Each is run whenever the list is shown.
MOST_SAVED = 100
# Their ids fit one of the catalog's notes several times over.
MOST_DOCUMENTS = 100_000


@dataclass(frozen=True, slots=True)
class SavedSearch:
    """It needs every word: what is only like the query would be new all the time."""

    name: str
    query: str
    kinds: list[str] = field(default_factory=list)
    facets: dict[str, list[str]] = field(default_factory=dict)
    tag: str | None = None  # for the documents that come to match
    id: str = ""
    feed_key: str = ""  # lets a feed reader in, which cannot log in
    created: str = ""
    account: str = ""  # the id of the one that saved it, whose rights its feed has

    @property
    def request(self) -> Request:
        chosen = {name: tuple(values) for name, values in self.facets.items()}
        return Request(self.query, tuple(map(Kind, self.kinds)), Sort.PLACE, chosen)

    @property
    def arguments(self) -> list[tuple[str, str]]:
        """As the page and the API take them."""
        chosen = [
            (FACETS[name].argument, x) for name, values in self.facets.items() for x in values
        ]
        named = [("q", self.query), ("kind", ",".join(self.kinds)), ("match", "all")]
        return [each for each in named + chosen if each[1]]

    @property
    def url(self) -> str:
        return f"/?{urlencode(self.arguments)}"

    @property
    def feed(self) -> str:
        return f"/saved/{self.id}/feed?key={self.feed_key}" + f"&account={self.account}" * bool(
            self.account
        )

    @staticmethod
    def of(name: str, request: Request, tag: str | None = None) -> SavedSearch:
        facets = {str(field): list(values) for field, values in request.chosen.items() if values}
        kinds = [kind.value for kind in request.kinds]
        if not (request.query.strip() or facets or kinds):
            raise ConflictError("There is nothing to save. Search for something first.")
        name = one_line("title", name) or one_line("title", request.query[:100]) or "Search"
        return SavedSearch(name, request.query, kinds, facets, one_line("tag", tag or "") or None)


class SavedSearches:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._table = NoteTable(library.catalog, "saved searches")

    def all(self) -> list[SavedSearch]:
        return [SavedSearch(**each) for each in self._table.read().values()]

    def find(self, id_or_name: str) -> SavedSearch:
        for each in self.all():
            if id_or_name.casefold() in (each.id, each.name.casefold()):
                return each
        raise NotFoundError("There is no such saved search. It may have been removed.")

    def save(self, search: SavedSearch, account: str = "") -> SavedSearch:
        """What it finds now is not new, and is not tagged. One of the same name is replaced."""
        found = self.documents(search)
        own = (each for each in self.all() if each.account in (account, "") or not account)
        same = next((x for x in own if x.name.casefold() == search.name.casefold()), None)
        search = replace(
            search,
            id=same.id if same else secrets.token_hex(4),
            feed_key=same.feed_key if same else secrets.token_urlsafe(24),
            account=account,
            created=datetime.now(UTC).isoformat(timespec="seconds"),
        )
        self._store(search, found, found)
        return search

    def remove(self, search: SavedSearch) -> None:
        self._table.change(lambda kept: {k: v for k, v in kept.items() if k != search.id})
        self._seen(search).clear()
        self._tagged(search).clear()

    def documents(self, search: SavedSearch) -> list[str]:
        """Their ids, in the order in which they were added."""
        return Search(self._library, search.request).document_ids(MOST_DOCUMENTS, "followed")

    def new_documents(self, search: SavedSearch) -> list[str]:
        return self._seen(search).without(self.documents(search))

    def described(self, search: SavedSearch) -> dict[str, Any]:
        """One that has come to be past a limit has no count, and must not hide the others."""
        try:
            new = len(self.new_documents(search))
        except RefusedError:
            new = None
        own = {"id": search.id, "name": search.name, "query": search.query, "tag": search.tag}
        return own | {"url": search.url, "feed": search.feed, "new": new}

    def open(self, search: SavedSearch) -> list[str]:
        """Gives the ids of the documents that were new until now."""
        new = self.new_documents(search)
        self._seen(search).add(new)
        return new

    def tag_new_documents(self, without_rights: Container[str] = ()) -> None:
        """Each is tagged once, so a tag that the user takes away stays away.

        The searches of those accounts are passed over.
        """
        for search in (x for x in self.all() if x.tag and x.account not in without_rights):
            try:
                new = self._tagged(search).without(self.documents(search))
            except RefusedError as error:
                log.warning("The saved search %r tags nothing. %s", search.name, error)
                continue
            set_tag(self._library, search.tag or "", changeable(self._library, new), remove=False)
            self._tagged(search).add(new)

    def exported(self, search: SavedSearch) -> dict[str, Any]:
        sets = {"seen": self._seen(search).read(), "tagged": self._tagged(search).read()}
        return asdict(search) | sets

    def restore(self, search: SavedSearch, seen: list[str], tagged: list[str]) -> None:
        """Unless the library has one of that id or name."""
        if all(
            each.id != search.id and (each.name, each.account) != (search.name, search.account)
            for each in self.all()
        ):
            self._store(search, seen, tagged)

    def _store(self, search: SavedSearch, seen: Iterable[str], tagged: Iterable[str]) -> None:
        def with_it(kept: Entries) -> Entries:
            if search.id not in kept and len(kept) >= MOST_SAVED:
                raise ConflictError(
                    f"{MOST_SAVED} searches are saved, which is the limit. Remove one."
                )
            return kept | {search.id: asdict(search)}

        with_it(self._table.read())
        self._seen(search).add(seen)
        self._tagged(search).add(tagged if search.tag else ())  # first, or a worker would tag them
        self._table.change(with_it)

    def _seen(self, search: SavedSearch) -> IdSet:
        return IdSet(self._library.catalog, f"seen by {search.id}")

    def _tagged(self, search: SavedSearch) -> IdSet:
        return IdSet(self._library.catalog, f"tagged by {search.id}")
