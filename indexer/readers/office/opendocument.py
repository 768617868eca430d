"""OpenDocument texts and presentations, and what its spreadsheets share with them."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from indexer.model.content import Block, Content, PageBreak, Paging, Picture, Text
from indexer.model.document import Role
from indexer.options import Options
from indexer.readers.base import iso_date
from indexer.readers.limits import CellCount, locked
from indexer.readers.office.word_styles import role_of_style
from indexer.readers.tables import TableCell, plain_text, table_blocks, with_role
from indexer.readers.zipped import (
    Element,
    Package,
    attribute,
    children,
    descendants,
    find,
    first,
    local_name,
    number,
    resolve,
    text_of,
)

_SKIPPED = frozenset(
    "tracked-changes note-citation creator date date-string creator-initials sender-initials forms "
    "binary-data ruby-text table-of-content-source number".split()
)
_SPACES = ("s", "tab", "line-break")
_FRAME_ROLES = {
    "title": Role.HEADING,
    **dict.fromkeys(("footer", "header", "date-time", "page-number"), Role.FURNITURE),
}
_RUNNING_HEADS = [f"{a}{b}" for a in ("header", "footer") for b in ("", "-left", "-first")]
_DEEPEST_INHERITANCE = 20


def read_content(path: Path, options: Options) -> Content:
    package = open_package(path, options)
    root, styles = package.xml("content.xml"), package.optional_xml("styles.xml")
    reader = BodyReader(package, options, descendants(styles, "style") + descendants(root, "style"))
    blocks: list[Block] = []
    if (slides := find(root, "body/presentation")) is not None:
        for slide in children(slides, "page"):
            its = reader.blocks(slide)
            titles = [b for b in its if isinstance(b, Text) and b.role is Role.HEADING][:1]
            others = [block for block in its if not (titles and block is titles[0])]
            blocks += [PageBreak(titles[0].text if titles else None), *titles, *others]
        feet = descendants(slides, "footer-decl", "header-decl")
        blocks += [Text(text_of(each), Role.FURNITURE) for each in feet]
        return Content(blocks, *properties(package), Paging.SLIDES)
    for head in descendants(styles, *_RUNNING_HEADS):
        blocks += with_role(reader.blocks(head), Role.FURNITURE)
    blocks += [block for body in children(root, "body") for block in reader.blocks(body)]
    paging = Paging.BY_LENGTH if first(root, "soft-page-break") is None else Paging.RECORDED
    return Content(blocks, *properties(package), paging)


def open_package(path: Path, options: Options) -> Package:
    package = Package(path, options)
    if first(package.optional_xml("META-INF/manifest.xml"), "encryption-data") is not None:
        raise locked()
    return package


def properties(package: Package) -> tuple[str | None, str | None]:
    """The title, and the day it was made."""
    meta = package.optional_xml("meta.xml")
    created = text_of(first(meta, "creation-date")).replace("-", "")
    return text_of(first(meta, "title")) or None, iso_date(created)


class BodyReader:
    def __init__(
        self, package: Package, options: Options, styles: list[Element] | None = None
    ) -> None:
        self._package = package
        self._count = CellCount(options)
        self._styles = {attribute(each, "name"): each for each in styles or ()}

    def blocks(self, element: Element, role: Role = Role.BODY) -> list[Block]:
        return [block for child in element for block in self._block(child, role)]

    def _block(self, element: Element, role: Role) -> list[Block]:
        tag = local_name(element)
        if tag in ("p", "h"):
            return self._paragraph(element, role)
        if tag == "table":
            return self._table(element)
        if tag == "frame":
            return self._frame(element)
        if tag == "soft-page-break":
            return [PageBreak()]
        if tag in ("note", "annotation", "notes"):
            return with_role(self.blocks(element), Role.FOOTNOTE)
        if tag in _SKIPPED:
            return []
        return self.blocks(element, Role.LIST if tag == "list" and role is Role.BODY else role)

    def _paragraph(self, element: Element, role: Role) -> list[Block]:
        level = 1
        if local_name(element) == "h":
            role, level = Role.HEADING, number(element, "outline-level", 1)
        styles = list(self._inherited(attribute(element, "style-name")))
        names = (attribute(style, "name").replace("_20_", " ") for style in styles)
        if named := next(filter(None, map(role_of_style, names)), None):
            role, level = named[0], named[1] or level
        settings = find(styles[0], "paragraph-properties") if styles else None
        before: list[Block] = [PageBreak()] if attribute(settings, "break-before") == "page" else []
        after: list[Block] = []
        text: list[str] = []
        self._collect(element, text, before, after)
        if attribute(settings, "break-after") == "page":
            after.append(PageBreak())
        own = "".join(text).strip()
        return [*before, Text(own, role, level), *after] if own else before + after

    def _collect(
        self, element: Element, text: list[str], before: list[Block], after: list[Block]
    ) -> None:
        text.append(element.text or "")
        for child in element:
            tag = local_name(child)
            if tag in _SPACES:
                text.append(" ")
            elif tag in ("note", "annotation"):
                after += self._block(child, Role.BODY)
            elif tag == "soft-page-break" or ":drawing:" in str(child.tag):
                (after if any(map(str.strip, text)) else before).extend(
                    self._block(child, Role.BODY)
                )
            elif tag == "date" or tag not in _SKIPPED:  # in a paragraph, a date is a field
                self._collect(child, text, before, after)
            text.append(child.tail or "")

    def _inherited(self, name: str) -> Iterator[Element]:
        for _ in range(_DEEPEST_INHERITANCE):
            if not name or name not in self._styles:
                return
            yield self._styles[name]
            name = attribute(self._styles[name], "parent-style-name")

    def _frame(self, frame: Element) -> list[Block]:
        alt = " ".join(text_of(find(frame, name)) for name in ("title", "desc")).strip()
        blocks = self.blocks(frame, _FRAME_ROLES.get(attribute(frame, "class"), Role.BODY))
        if (embedded := find(frame, "object")) is not None:
            name = resolve("", f"{attribute(embedded, 'href')}/content.xml")
            return [self._object(self._package.optional_xml(name), alt)]
        # Several are one picture in several formats, the commonest last. A table's is its preview.
        images = children(frame, "image") if find(frame, "table") is None else []
        if images:
            read = self._package.reader(resolve("", attribute(images[-1], "href")))
            return [Picture(read, alt), *blocks]
        return blocks

    def _object(self, root: Element, alt: str) -> Picture:
        """A chart, or another document set into this one."""
        title = text_of(find(root, "body/chart/chart/title")).strip()
        texts = dict.fromkeys(text_of(each) for each in descendants(root, "p", "h"))
        labels = [text for text in texts if text != title and any(map(str.isalpha, text))]
        return Picture(None, alt, title, " ".join(labels))

    def _table(self, table: Element) -> list[Block]:
        rows: list[list[TableCell]] = []
        header = 0
        for source, in_header in _rows(table):
            row, col = [], 0
            for cell in source:
                blocks = self.blocks(cell)
                repeats = max(1, number(cell, "number-columns-repeated"))
                spans = number(cell, "number-rows-spanned"), number(cell, "number-columns-spanned")
                if blocks or local_name(cell) == "table-cell":
                    times = repeats if plain_text(blocks) else 1
                    self._count.add(times - 1)
                    row += [TableCell(blocks, *spans, col + step) for step in range(times)]
                col += repeats
            rows.append(row)
            header += in_header
        breaks: list[Block] = [PageBreak() for _ in children(table, "soft-page-break")]
        return table_blocks(rows, self._count, header if header < len(rows) else None) + breaks


def _rows(element: Element, in_header: bool = False) -> Iterator[tuple[Element, bool]]:
    for child in element:
        if (tag := local_name(child)) == "table-row":
            yield child, in_header
        else:
            yield from _rows(child, in_header or tag == "table-header-rows")
