"""A saved search as an Atom feed (RFC 4287), with an entry for each of its latest documents."""

from __future__ import annotations

import re
from dataclasses import replace

from lxml import etree

from store.catalog.records import Record
from store.editing.saved_searches import SavedSearch, SavedSearches
from store.library import Library
from store.query.model import Field, Sort
from store.search.exports import labelled_text
from store.search.results import records_in_order
from store.search.search import Search

# Each costs a search. A reader that looks daily misses some only in a large import.
ENTRIES = 30
LONGEST_SUMMARY = 600

_ATOM = "http://www.w3.org/2005/Atom"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def atom_feed(library: Library, search: SavedSearch, base_url: str) -> bytes:
    latest = SavedSearches(library).documents(search)[::-1][:ENTRIES]
    records = list(records_in_order(library, latest))
    feed = etree.Element(f"{{{_ATOM}}}feed", nsmap={None: _ATOM})  # type: ignore[dict-item]
    _add(feed, "id", f"urn:pagehound:search:{search.id}")
    _add(feed, "title", search.name)
    _add(feed, "updated", max((search.created, *(each.added for each in records))))
    _add(_add(feed, "author"), "name", "pagehound")
    _add(feed, "link", href=base_url + search.url)
    _add(feed, "link", href=base_url + search.feed, rel="self")
    for record in records:
        _add_entry(feed, library, search, record, base_url)
    return etree.tostring(feed, xml_declaration=True, encoding="utf-8")


def _add_entry(
    feed: etree._Element, library: Library, search: SavedSearch, record: Record, base_url: str
) -> None:
    chosen = {**search.request.chosen, Field.DOCUMENT: (record.id,)}
    best = replace(search.request, chosen=chosen, sort=Sort.RELEVANCE, limit=1)
    for hit in Search(library, best).page()[0]:
        entry = _add(feed, "entry")
        _add(entry, "id", f"urn:pagehound:document:{record.id}")
        _add(entry, "title", record.title or record.name)
        _add(entry, "updated", record.added)
        _add(entry, "link", href=base_url + hit.url)
        _add(
            entry,
            "summary",
            f"{record.name}, page {hit.shown.page}: {labelled_text(hit)}"[:LONGEST_SUMMARY],
        )


def _add(
    parent: etree._Element, name: str, text: str | None = None, **attributes: str
) -> etree._Element:
    """Atom takes text as text, unless it is told otherwise."""
    element = etree.SubElement(parent, f"{{{_ATOM}}}{name}", attributes)
    element.text = text and _NOT_IN_XML.sub(" ", text)
    return element
