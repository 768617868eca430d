"""Plain text, set on pages of fixed-width letters so that it shares the PDF's path."""

from __future__ import annotations

import re
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

from indexer.model.geometry import Box, Frame
from indexer.model.page import PLAIN_TEXT_FONT, Page, Word
from indexer.options import Options
from indexer.readers.base import WHOLE_PAGE, CaptionFinder, Metadata
from indexer.text.characters import COLOUR_CODE, UNSPACED, WORD_OR_LEADER, clean
from indexer.text.encodings import decode

if TYPE_CHECKING:
    from PIL.Image import Image

_SIZE, _LETTER_WIDTH, _LINE_HEIGHT, _MARGIN = 10.0, 6.0, 12.0, 48.0
_FEWEST_COLUMNS, _FEWEST_ROWS = 80, 60
# Longer lines than this are paragraphs that an editor would wrap.
_LONGEST_LINE = 200
_WRAP_COLUMNS = 100
# A file without form feeds is cut into pages of about a sheet. Real pages are left whole, unless
# they are too long to be pages.
_SHEET_ROWS = 100
_LONGEST_PAGE_ROWS = 1000


def open_file(path: Path, file_type: str, options: Options) -> TextFile:
    return TextFile(path)


def text_pages(path: Path) -> list[str]:
    """The text of each page, laid out as the boxes of the extraction assume."""
    return TextFile(path).pages


class TextFile:
    def __init__(self, path: Path) -> None:
        text, self._warning = decode(path.read_bytes())
        text = re.sub("\r\n?|[\x0b\x85\u2028\u2029]", "\n", text.replace("\r\r\n", "\n"))
        text = COLOUR_CODE.sub("", text)
        sheets = text.rstrip("\x00\x1a").split("\f")
        if len(sheets) > 1 and not sheets[-1].strip():
            sheets.pop()
        rows = _SHEET_ROWS if "\f" not in text else _LONGEST_PAGE_ROWS
        self.pages = [page for sheet in sheets for page in _paginated(sheet, rows)]

    @property
    def page_count(self) -> int:
        return len(self.pages)

    def metadata(self) -> Metadata:
        return Metadata(warnings=(self._warning,) if self._warning else ())

    def size(self, number: int) -> tuple[float, float]:
        lines = self.pages[number - 1].split("\n")
        columns, rows = max(_FEWEST_COLUMNS, *map(len, lines)), max(_FEWEST_ROWS, len(lines))
        return 2 * _MARGIN + columns * _LETTER_WIDTH, 2 * _MARGIN + rows * _LINE_HEIGHT

    def is_scanned(self) -> bool:
        return False

    def read(self, number: int, find_captions: CaptionFinder | None = None) -> Page:
        words = []
        for row, line in enumerate(self.pages[number - 1].split("\n")):
            top = _MARGIN + row * _LINE_HEIGHT
            for match in WORD_OR_LEADER.finditer(line):
                left, right = (_MARGIN + column * _LETTER_WIDTH for column in match.span())
                box = Box(left, top, right, top + _SIZE)
                words.append(Word(match[0], box, _SIZE, font=PLAIN_TEXT_FONT, monospace=True))
        width, height = self.size(number)
        return Page(Frame.as_shown(number, width, height), width, height, words)

    def render(self, number: int, scale: float, part: Box = WHOLE_PAGE) -> Image:
        from indexer.readers.typeset import typeset

        return typeset(self.read(number), scale, part)

    def close(self) -> None:
        """The file was read whole, so nothing is open."""


def _paginated(sheet: str, rows: int) -> list[str]:
    lines: list[str] = []
    for line in sheet.split("\n"):
        line = re.sub(r"\S+", lambda word: clean(word[0]), line.expandtabs()).rstrip()
        if len(line) > _LONGEST_LINE:
            anywhere = bool(UNSPACED.search(line))
            parts = textwrap.wrap(
                line, _WRAP_COLUMNS, break_long_words=anywhere, break_on_hyphens=False
            )
            lines += [*parts, ""]
        elif line or (lines and lines[-1]):
            lines.append(line)
    pages, start = [], 0
    while len(lines) - start > rows:
        # Between paragraphs, if one ends in the last third of the page.
        ends = (end for end in range(start + rows, start + 2 * rows // 3, -1) if not lines[end])
        end = next(ends, start + rows)
        pages.append(lines[start:end])
        start = end
    return ["\n".join(page).strip("\n") for page in (*pages, lines[start:])]
