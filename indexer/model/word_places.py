"""The places of a passage's words, packed: as objects they would be most of a Document."""

from __future__ import annotations

import struct
from binascii import a2b_base64, b2a_base64
from collections.abc import Iterable, Iterator, Sequence
from typing import overload

from indexer.model.document import WordPlace
from indexer.model.geometry import STEPS, Box

# Start, end and page, then the box in steps.
RECORD = struct.Struct("<IIIHHHH")
_NUMBERS = 7
# The catalog and the index store a character for each difference between neighbouring numbers,
# which compresses three times as well as the records do. Base64 never begins with this mark.
_AS_DIFFERENCES = "~"
_CHARACTERS = 0xD800  # those below the surrogates
_ZERO = ord("@")  # so that a small difference of either sign takes one byte


class WordPlaces(Sequence[WordPlace]):
    """Behaves as a tuple of WordPlace, in a tenth of the memory."""

    __slots__ = ("_stored",)

    def __init__(self, packed: bytes | str) -> None:
        self._stored = packed  # text is decoded only if it must be

    @property
    def packed(self) -> bytes:
        return _decoded(self._stored) if isinstance(self._stored, str) else self._stored

    @staticmethod
    def of(words: Iterable[WordPlace]) -> WordPlaces:
        if isinstance(words, WordPlaces):
            return words
        records = (
            RECORD.pack(start, end, page, *[round(edge * STEPS) for edge in box])
            for start, end, page, box in words
        )
        try:
            return WordPlaces(b"".join(records))
        except struct.error as error:
            raise ValueError(f"a word's place is out of range: {error}") from error

    @staticmethod
    def from_text(text: str) -> WordPlaces:
        return WordPlaces(text if text.startswith(_AS_DIFFERENCES) else a2b_base64(text))

    def as_text(self) -> str:
        return self._stored if isinstance(self._stored, str) else _encoded(self._stored)

    @staticmethod
    def joined(parts: Iterable[tuple[int, Sequence[WordPlace]]]) -> WordPlaces:
        """Of texts that start at those places in a longer one."""
        records = (
            RECORD.pack(start + at, end + at, *rest)
            for at, words in parts
            for start, end, *rest in RECORD.iter_unpack(WordPlaces.of(words).packed)
        )
        return WordPlaces(b"".join(records))

    def within(self, start: int, end: int) -> Iterator[WordPlace]:
        """Those that have any part of `text[start:end]`."""
        for record in RECORD.iter_unpack(self.packed):
            if record[0] < end and start < record[1]:
                yield WordPlace(record[0], record[1], record[2], Box.of_steps(*record[3:]))

    def __len__(self) -> int:
        return len(self._stored) // (_NUMBERS if isinstance(self._stored, str) else RECORD.size)

    def __iter__(self) -> Iterator[WordPlace]:
        for start, end, page, *steps in RECORD.iter_unpack(self.packed):
            yield WordPlace(start, end, page, Box.of_steps(*steps))

    @overload
    def __getitem__(self, index: int) -> WordPlace: ...

    @overload
    def __getitem__(self, index: slice) -> Sequence[WordPlace]: ...

    def __getitem__(self, index: int | slice) -> WordPlace | Sequence[WordPlace]:
        return tuple(self)[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, WordPlaces | tuple) and tuple(self) == tuple(other)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        return repr(tuple(self))


def _encoded(packed: bytes) -> str:
    if not packed:
        return ""
    starts, ends, pages, lefts, tops, rights, bottoms = zip(
        *RECORD.iter_unpack(packed), strict=True
    )
    if max(*starts, *ends, *pages, *lefts, *tops, *rights, *bottoms) >= _CHARACTERS:
        return b2a_base64(packed, newline=False).decode()
    numbers = (*ends, *rights, *lefts, *starts, *pages, *tops, *bottoms)
    before = (*starts, *lefts, 0, *rights[:-1], 0, *ends[:-1])
    before += (0, *pages[:-1], 0, *tops[:-1], 0, *bottoms[:-1])
    codes = [chr((x - y + _ZERO) % _CHARACTERS) for x, y in zip(numbers, before, strict=True)]
    return _AS_DIFFERENCES + "".join(codes)


def _decoded(text: str) -> bytes:
    count, codes = len(text) // _NUMBERS, [ord(each) - _ZERO for each in text[1:]]
    end = right = page = top = bottom = 0
    records = []
    for word in range(count):
        length, width, gap, space, turn, down, lower = codes[word::count]
        start, left = (end + space) % _CHARACTERS, (right + gap) % _CHARACTERS
        end, right = (start + length) % _CHARACTERS, (left + width) % _CHARACTERS
        top, bottom = (top + down) % _CHARACTERS, (bottom + lower) % _CHARACTERS
        page = (page + turn) % _CHARACTERS
        records.append(RECORD.pack(start, end, page, left, top, right, bottom))
    return b"".join(records)
