"""Rich Text Format: its groups and control words."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from indexer.model.content import Content, PageBreak, Picture
from indexer.model.document import Role
from indexer.options import Options
from indexer.readers.base import iso_date
from indexer.readers.limits import CellCount, check_part, damaged
from indexer.readers.office.ole import code_page
from indexer.readers.office.rtf_story import Story
from indexer.readers.office.word_styles import role_of_style
from indexer.readers.tables import plain_text, with_role

_TOKEN = re.compile(
    rb"\\([a-zA-Z]{1,32})(-?\d{1,10})? ?|\\'([0-9a-fA-F]{2})|\\(.)|([{}])|([^\\{}\r\n]+)", re.S
)
_CHARACTERS = {
    "tab": " ",
    "line": " ",
    "emspace": " ",
    "enspace": " ",
    "qmspace": " ",
    "~": " ",
    "nestcell": " ",
    "emdash": "—",
    "endash": "–",
    "bullet": "•",
    "_": "-",
    "lquote": "‘",
    "rquote": "’",
    "ldblquote": "“",
    "rdblquote": "”",
}
_SKIPPED = frozenset(
    "colortbl listtable listoverridetable revtbl fldinst nonshppict nonesttables objdata xe tc "
    "pn shprslt ftnsep ftnsepc aftnsep aftnsepc author operator subject keywords comment doccomm "
    "company revtim printim buptim template".split()
)
# The destinations that are marked as optional with \* and still hold what we want.
_WANTED = frozenset("shppict shpinst annotation footnote do picprop".split())
_RUNNING_HEAD = re.compile(r"(?:header|footer)[lrf]?")
_CHARSETS = {
    77: 10000,
    128: 932,
    129: 949,
    134: 936,
    136: 950,
    161: 1253,
    162: 1254,
    163: 1258,
    177: 1255,
    178: 1256,
    186: 1257,
    204: 1251,
    222: 874,
    238: 1250,
}
_DEEPEST_GROUP = 1000  # Word nests a few dozen deep
_BODY_LEVEL = 9  # the outline level of ordinary text
_ALT_TEXT = ("sv", "wzDescription")  # the value of this property of a picture


def read_content(path: Path, options: Options) -> Content:
    check_part(path.stat().st_size, options)
    return parse_rtf(path.read_bytes(), options)


def parse_rtf(data: bytes, options: Options) -> Content:
    return _Parser(options).parse(data)


@dataclass(slots=True)
class _Group:
    """What a group inherits, and gives back when it closes."""

    story: Story
    destination: str = ""
    opened: str = ""  # the destination that this very group began
    font: int = 0
    fallback_length: int = 1  # of what follows a Unicode character, for old readers
    hidden: bool = False
    deleted: bool = False
    style: int = 0
    outline: int = _BODY_LEVEL
    listed: bool = False
    in_table: bool = False
    collected: bytearray = field(default_factory=bytearray)  # a picture's digits, or a name


class _Parser:
    def __init__(self, options: Options) -> None:
        self._count = CellCount(options)
        self._body = Story(self._count)
        self._group = _Group(self._body)
        self._outer: list[_Group] = []
        self._code_page = 1252
        self._default_font = 0
        self._fonts: dict[int, int] = {}
        self._styles: dict[int, str] = {}
        self._bytes = bytearray()  # not yet decoded, since a letter may take two
        self._to_skip = 0
        self._optional = False
        self._created: dict[str, int] = {}
        self._title = self._property = self._alt = ""

    def parse(self, data: bytes) -> Content:
        position = 0
        while match := _TOKEN.search(data, position):
            position = match.end()
            word, value, byte, symbol, brace, text = match.groups()
            if byte or text or symbol in (b"\\", b"{", b"}"):
                self._add(bytes([int(byte, 16)]) if byte else text or symbol)
                continue
            self._flush()
            if brace:
                self._open() if brace == b"{" else self._close()
                if not self._outer:
                    break
            elif word == b"bin":
                end = position + max(0, int(value or 0))
                self._add(data[position:end].hex().encode(), only_to="pict")
                position = end
            else:
                self._control((word or symbol).decode("latin-1"), int(value) if value else None)
        warnings = ["The file is cut short. Copy it again."] if self._outer else []
        self._flush()
        while self._outer:
            self._close()
        self._body.end_paragraph()
        year, month, day = (self._created.get(key, 0) for key in ("yr", "mo", "dy"))
        date = iso_date(f"{year:04}{month:02}{day:02}")
        return Content(self._body.finished(), self._title or None, date, warnings=warnings)

    def _add(self, data: bytes, only_to: str | None = None) -> None:
        skipped = min(self._to_skip, len(data))
        self._to_skip -= skipped
        group = self._group
        if only_to not in (None, group.destination):
            return
        if group.destination in ("pict", "stylesheet", "sn"):
            group.collected += data
        elif not group.destination:
            self._bytes += data[skipped:]

    def _flush(self) -> None:
        if self._bytes:
            encoding = code_page(self._fonts.get(self._group.font, self._code_page))
            self._write(self._bytes.decode(encoding, "replace"))
            self._bytes.clear()

    def _write(self, text: str) -> None:
        if not (self._group.destination or self._group.hidden or self._group.deleted):
            self._group.story.write(text)

    def _open(self) -> None:
        if len(self._outer) > _DEEPEST_GROUP:
            raise damaged("RTF")
        self._outer.append(self._group)
        self._group = replace(self._group, opened="", collected=bytearray())
        self._to_skip = 0

    def _close(self) -> None:
        if not self._outer:
            return
        group, self._to_skip = self._group, 0
        self._group = self._outer.pop()
        story = self._group.story
        if group.destination == "stylesheet" and group.collected:
            self._styles.setdefault(group.style, group.collected.decode("latin-1").strip("; "))
        elif group.opened == "sn":
            self._property = group.collected.decode("latin-1").strip()
        elif group.opened == "pict" and not group.deleted:
            with suppress(ValueError):
                data = bytes.fromhex(group.collected.decode("latin-1"))
                story.attach([Picture(lambda: data, self._alt)])
            self._alt = ""
        elif group.story is not story:
            group.story.end_paragraph()
            blocks = group.story.finished()
            if group.opened == "title":
                self._title = plain_text(blocks)
            elif group.opened == "sv":
                self._alt = plain_text(blocks)
            elif group.opened in ("footnote", "annotation"):
                story.attach(with_role(blocks, Role.FOOTNOTE))
            elif _RUNNING_HEAD.fullmatch(group.opened):
                story.attach(with_role(blocks, Role.FURNITURE))
            else:
                story.attach(blocks)

    def _control(self, word: str, value: int | None) -> None:
        group = self._group
        optional, self._optional = self._optional, word == "*"
        if group.destination == "skipped" or word == "*":
            return
        if word in _SKIPPED or (optional and word not in _WANTED):
            group.destination = "skipped"
        elif not (self._begin_destination(word) or self._set(word, value)):
            self._act(word, value or 0)

    def _begin_destination(self, word: str) -> bool:
        group = self._group
        own_story = word in ("footnote", "annotation", "shptxt", "dptxbxtext", "title")
        if own_story or _RUNNING_HEAD.fullmatch(word) or (word, self._property) == _ALT_TEXT:
            group.story, group.destination, group.in_table = Story(self._count), "", False
        elif word in ("fonttbl", "stylesheet", "info", "pict", "sn", "sv", "listtext", "pntext"):
            if word.endswith("text"):
                group.story.has_marker = True
                return True
            group.destination = word
        else:
            return False
        group.opened = word
        return True

    def _set(self, word: str, value: int | None) -> bool:
        group, amount = self._group, value or 0
        match word:
            case "ansicpg":
                self._code_page = amount
            case "mac" | "pc" | "pca":
                self._code_page = {"mac": 10000, "pc": 437, "pca": 850}[word]
            case "deff":
                self._default_font = group.font = amount
            case "f":
                group.font = amount
            case "fcharset" if amount in _CHARSETS:
                self._fonts[group.font] = _CHARSETS[amount]
            case "uc":
                group.fallback_length = max(0, amount)
            case "v":
                group.hidden = value != 0
            case "deleted":
                group.deleted = value != 0
            case "plain":
                group.hidden, group.deleted, group.font = False, False, self._default_font
            case "pard":
                group.style, group.outline = 0, _BODY_LEVEL
                group.listed = group.in_table = False
            case "s":
                group.style = amount
            case "outlinelevel":
                group.outline = amount
            case "ls":
                group.listed = True
            case "intbl":
                group.in_table = True
            case "yr" | "mo" | "dy":
                self._created[word] = amount
            case _:
                return False
        return True

    def _act(self, word: str, value: int) -> None:
        group = self._group
        if word == "u":
            self._write(chr(value % 0x10000))
            self._to_skip = group.fallback_length
        elif word in _CHARACTERS:
            self._write(_CHARACTERS[word])
        elif group.destination:
            return
        elif word in ("par", "\n", "\r", "sect", "page"):
            group.story.end_paragraph(*self._role(), in_table=group.in_table)
            if word == "page":
                group.story.attach([PageBreak()])
                group.story.end_paragraph(in_table=group.in_table)
        elif word == "pagebb" and not group.in_table:
            group.story.break_before = True
        else:
            group.story.table_control(word, value)

    def _role(self) -> tuple[Role, int | None]:
        group = self._group
        if named := role_of_style(self._styles.get(group.style, "")):
            return named
        if 0 <= group.outline < _BODY_LEVEL:
            return Role.HEADING, group.outline + 1
        return Role.LIST if group.listed else Role.BODY, None
