"""E-books. Each chapter starts a page."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from indexer.errors import PasswordError
from indexer.model.content import Content, PageBreak
from indexer.options import Options
from indexer.readers.base import iso_date
from indexer.readers.limits import CellCount
from indexer.readers.web.html import decode_html, parse_html
from indexer.readers.zipped import Package, attribute, descendants, first, resolve, text_of


def read_content(path: Path, options: Options) -> Content:
    package = Package(path, options)
    index = attribute(first(package.xml("META-INF/container.xml"), "rootfile"), "full-path")
    book = package.xml(index)
    files = {e.get("id"): resolve(index, e.get("href", "")) for e in descendants(book, "item")}
    chapters = [files.get(each.get("idref"), "") for each in descendants(book, "itemref")]
    encrypted = descendants(package.optional_xml("META-INF/encryption.xml"), "CipherReference")
    if any(resolve("", each.get("URI", "")) in chapters for each in encrypted):
        raise PasswordError("This e-book is locked by DRM. Index a copy that has none.")
    date = iso_date(text_of(first(book, "date")).strip().replace("-", ""))
    content, count = Content([], text_of(first(book, "title")) or None, date), CellCount(options)
    for name in dict.fromkeys(chapters):
        if name in package:
            text, _ = decode_html(package.markup(name))
            chapter = parse_html(text, count, partial(_picture, package, name))
            content.blocks += [PageBreak(), *chapter.blocks]
        else:
            content.warnings.append(f"The chapter {name} is missing. Download the book again.")
    return content


def _picture(package: Package, chapter: str, address: str) -> Callable[[], bytes] | None:
    return package.reader(resolve(chapter, address))
