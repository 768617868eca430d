"""Keeps the layouts of a long file on the disk, so that joining them takes little memory.

Words are nine tenths of a layout. They stay in the file, and a line fetches its own when asked.
The files are pickles, for the processes of one reading only.
"""

from __future__ import annotations

import pickle
from dataclasses import fields
from functools import lru_cache
from operator import attrgetter
from pathlib import Path
from typing import IO, Any

from indexer.model.geometry import Box
from indexer.model.layout import Line
from indexer.model.page import Word
from indexer.model.page_layout import PageLayout

# A paragraph is looked for up to eight pages back.
_PAGES_AT_HAND = 16
_LINES_AT_HAND = 2000

_STYLE = attrgetter(*(field.name for field in fields(Word)[2:]))


def spill(layout: PageLayout, path: Path) -> None:
    with path.open("wb") as file:
        pickler = _Pickler(file, f"{path}.words")
        pickler.dump(layout)
    Path(pickler.words_file).write_bytes(pickle.dumps(pickler.lines))


def load_spilled(path: Path) -> PageLayout:
    """Its lines have their words for as long as the folder lasts."""
    layout: PageLayout = pickle.loads(path.read_bytes())
    return layout


class _Pickler(pickle.Pickler):
    def __init__(self, file: IO[bytes], words_file: str) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self.words_file = words_file
        self.lines: list[bytes] = []

    def reducer_override(self, line: Any) -> Any:
        if not isinstance(line, Line):
            return NotImplemented
        self.lines.append(pickle.dumps([(w.text, tuple(w.box), _STYLE(w)) for w in line.words]))
        shape = (tuple(line.box), line.size, line.baseline, line.text)
        return _spilled_line, (*shape, self.words_file, len(self.lines) - 1)


class _SpilledLine(Line):
    __slots__ = ("file", "index")
    file: str
    index: int

    def __getattr__(self, name: str) -> list[Word]:
        if name != "words":
            raise AttributeError(name)
        return _words(self.file, self.index)


def _spilled_line(
    box: tuple[float, ...], size: float, baseline: float, text: str, file: str, index: int
) -> Line:
    line = _SpilledLine([], Box(*box), size, baseline, text)
    line.file, line.index = file, index
    del line.words
    return line


@lru_cache(_LINES_AT_HAND)
def _words(file: str, index: int) -> list[Word]:
    rows = pickle.loads(_lines(file)[index])
    return [Word(text, Box(*box), *style) for text, box, style in rows]


@lru_cache(_PAGES_AT_HAND)
def _lines(file: str) -> list[bytes]:
    lines: list[bytes] = pickle.loads(Path(file).read_bytes())
    return lines
