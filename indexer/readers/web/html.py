"""Web pages. Scripts and styles are dropped, and nothing that a page links to is fetched."""

from __future__ import annotations

import base64
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from lxml import etree

from indexer.model.content import Block, Content, Grid, Picture, Text
from indexer.model.document import Role
from indexer.options import Options
from indexer.readers.base import iso_date
from indexer.readers.limits import CellCount, check_part
from indexer.readers.tables import TableCell, plain_text, table_blocks, with_role
from indexer.readers.zipped import Element, number, text_of
from indexer.text.encodings import decode_declared

# Gives the way to read the picture at an address, if it came with the page.
Pictures = Callable[[str], Callable[[], bytes] | None]

_SKIPPED = frozenset(
    "title script style template svg iframe canvas select datalist del rt rp annotation xml".split()
)
_BLOCKS = frozenset(
    "address article aside blockquote body button caption center dd details dialog div dl dt "
    "fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 header hgroup hr legend li main menu "
    "nav ol p pre section summary table td textarea th tr ul".split()
)
_ROLES = {
    **dict.fromkeys(("li", "dt", "dd"), Role.LIST),
    **dict.fromkeys(("figcaption", "caption"), Role.CAPTION),
    **{f"h{level}": Role.HEADING for level in range(1, 7)},
}
_NAVIGATION_ROLES = ("navigation", "banner", "contentinfo", "search", "menu", "menubar")
_NAVIGATION_NAMES = frozenset("nav navbar navigation menu breadcrumb breadcrumbs footer".split())
_NOTE_NAMES = frozenset("footnote footnotes doc-footnote doc-endnotes endnote endnotes".split())
# How mail programs mark the earlier mail in a reply.
_QUOTE_NAMES = frozenset("gmail_quote yahoo_quoted moz-cite-prefix protonmail_quote".split())
_HIDDEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
_CHARSET = re.compile(rb"""<(?:meta[^>]+charset|\?xml[^>]+encoding)\s*=\s*["']?([\w:-]+)""", re.I)
_CHARSET_REACH = 4096
_DATE_NAMES = ("date", "dc.date", "dcterms.created", "dcterms.date", "article:published_time")
# XHTML closes these in their opening tag, and as HTML they would swallow the page.
_SELF_CLOSED = re.compile(r"<(?:script|title|style|iframe|textarea)\b[^<>]*/>", re.IGNORECASE)
_PAGE_END = re.compile(r"</(?:body|html)\s*>", re.IGNORECASE)  # browsers show what follows it
# Deeper elements, as unclosed tags make them, give their text without their structure.
_DEEPEST = 200


def read_content(path: Path, options: Options) -> Content:
    check_part(path.stat().st_size, options)
    text, warning = decode_html(path.read_bytes())
    content = parse_html(text, CellCount(options))
    content.warnings += [warning] if warning else []
    return content


def decode_html(data: bytes, charset: str | None = None) -> tuple[str, str | None]:
    declared = _CHARSET.search(data, 0, _CHARSET_REACH)
    return decode_declared(data, charset or (declared[1].decode() if declared else None))


def parse_html(
    text: str, count: CellCount, pictures: Pictures | None = None, *, is_mail: bool = False
) -> Content:
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, huge_tree=True)
    markup = _PAGE_END.sub("", _SELF_CLOSED.sub("", text)).replace("\x00", "")
    root = etree.fromstring(markup.encode("utf-8", "replace") or b" ", parser)
    if root is None:
        return Content([])
    dates = (
        iso_date(each.get("content", "").replace("-", ""))
        for each in root.iter("meta")
        if (each.get("name") or each.get("property") or "").lower() in _DATE_NAMES
    )
    title = text_of(root.find("head/title")).strip() or None
    blocks = _Reader(count, pictures, is_mail).blocks(root, Role.BODY, 0)
    return Content(blocks, title, next(filter(None, dates), None))


class _Reader:
    def __init__(self, count: CellCount, pictures: Pictures | None, is_mail: bool) -> None:
        self._count = count
        self._pictures = pictures
        self._is_mail = is_mail

    def blocks(self, element: Element, role: Role, depth: int) -> list[Block]:
        blocks: list[Block] = []
        run: list[str] = []
        self._flow(element, role, depth, run, blocks)
        _end_paragraph(run, role, blocks)
        return blocks

    def _flow(
        self, element: Element, role: Role, depth: int, run: list[str], blocks: list[Block]
    ) -> None:
        if depth > _DEEPEST:
            etree.strip_elements(element, *_SKIPPED, with_tail=False)
            run.append(" ".join(map(str, element.itertext())))
            return
        run.append(element.text or "")
        for child in element:
            tag = child.tag
            if not isinstance(tag, str) or tag in _SKIPPED or _is_hidden(child):
                pass
            elif tag == "br":
                if "".join(run[-2:]).strip(" \r\n\t\xa0") == "\v":  # two in a row
                    _end_paragraph(run, role, blocks)
                run.append("\v")
            elif tag == "img":
                blocks.append(self._picture(child))
            elif tag in _BLOCKS:
                _end_paragraph(run, role, blocks)
                blocks += self._block(child, role, depth + 1)
            else:
                run.append(" " if tag == "sup" and child.find("a") is not None else "")
                self._flow(child, role, depth + 1, run, blocks)
            run.append(child.tail or "")

    def _block(self, element: Element, role: Role, depth: int) -> list[Block]:
        tag = element.tag
        if tag == "table":
            blocks = self._table(element, role, depth)
        elif tag == "pre":
            blocks = [Text(each, role) for each in re.split(r"\n\s*\n", _preformatted(element))]
        else:
            blocks = self.blocks(element, _ROLES.get(tag, role), depth)
        if _ROLES.get(tag) is Role.HEADING:
            pictures = [block for block in blocks if isinstance(block, Picture)]
            blocks = [Text(plain_text(blocks), Role.HEADING, int(tag[1])), *pictures]
        elif tag == "figure":
            blocks = _captioned(blocks)
        whole = self._role_of_whole(element)
        return with_role(blocks, whole) if whole else blocks

    def _role_of_whole(self, element: Element) -> Role | None:
        keys = ("id", "class", "role", "epub:type")
        names = set(" ".join(element.get(key, "") for key in keys).lower().split())
        if self._is_mail:
            return Role.QUOTED if element.tag == "blockquote" or names & _QUOTE_NAMES else None
        if names & _NOTE_NAMES:
            return Role.FOOTNOTE
        if element.tag == "nav" or element.get("role") in _NAVIGATION_ROLES:
            return Role.FURNITURE
        if element.tag in ("header", "footer") or names & _NAVIGATION_NAMES:
            # An article's own header, or one with the page's heading, is content.
            inside = any(each.tag in ("article", "main") for each in element.iterancestors())
            holds = any(True for _ in element.iter("h1", "main", "article"))
            return None if inside or holds or element.tag == "body" else Role.FURNITURE
        return None

    def _picture(self, element: Element) -> Picture:
        source, alt = element.get("src", ""), element.get("alt") or element.get("title", "")
        kind, _, payload = source.partition(",")
        if kind.startswith("data:") and kind.endswith(";base64"):
            with suppress(ValueError):
                data = base64.b64decode(payload + "==")
                return Picture(lambda: data, alt)
        return Picture(self._pictures(source) if self._pictures else None, alt)

    def _table(self, table: Element, role: Role, depth: int) -> list[Block]:
        sources = [each for each in table.iter("tr") if next(each.iterancestors("table")) is table]
        cells = [[cell for cell in row if cell.tag in ("td", "th")] for row in sources]
        named = any(cell.tag == "th" for row in cells for cell in row)
        holds_page = any(True for _ in table.iterdescendants("table", "h1", "h2"))
        if table.get("role") == "presentation" or (holds_page and not named) or not any(cells):
            return self.blocks(table, role, depth)
        rows = [
            [
                TableCell(
                    self.blocks(cell, role, depth + 2),
                    number(cell, "rowspan", 1),
                    number(cell, "colspan", 1),
                )
                for cell in row
            ]
            for row in cells
        ]
        header = 0
        while header < len(rows) - 1 and _is_header(sources[header], cells[header]):
            header += 1
        caption = text_of(table.find("caption"))
        # What is in the table and in no cell, a browser shows before it.
        for each in (*(cell for row in cells for cell in row), *table.findall("caption")):
            each.clear(keep_tail=True)  # type: ignore[call-arg]
        return self.blocks(table, role, depth) + table_blocks(rows, self._count, header, caption)


def _end_paragraph(run: list[str], role: Role, blocks: list[Block]) -> None:
    if text := " ".join("".join(run).split()):
        blocks.append(Text(text, role))
    run.clear()


def _preformatted(element: Element) -> str:
    for line_break in element.iter("br"):
        line_break.text = "\n"
    return text_of(element)


def _is_hidden(element: Element) -> bool:
    """A hidden page or section is one that a script shows, so only small things count."""
    hidden = element.get("hidden") is not None or _HIDDEN.search(element.get("style", ""))
    return bool(hidden) and element.tag != "body" and element.find(".//p") is None


def _is_header(row: Element, cells: list[Element]) -> bool:
    if next(row.iterancestors()).tag == "thead":
        return True
    filled = [cell for cell in cells if text_of(cell).strip()]
    return bool(filled) and all(cell.tag == "th" for cell in filled)


def _captioned(blocks: list[Block]) -> list[Block]:
    captions: list[Block] = [b for b in blocks if isinstance(b, Text) and b.role is Role.CAPTION]
    subject = next((block for block in blocks if isinstance(block, Picture | Grid)), None)
    if subject is None or not captions:
        return blocks
    subject.caption = f"{subject.caption} {plain_text(captions)}"
    return [block for block in blocks if block not in captions]
