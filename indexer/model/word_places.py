"""The places of a passage's words, packed: as objects they would be most of a Document."""

from __future__ import annotations

import struct
from binascii import a2b_base64, b2a_base64
from collections.abc import Iterable, Iterator, Sequence
from typing import overload

from indexer.model.document import WordPlace
from indexer.model.geometry import STEPS, Box

# Start, end and page, then the box in steps. The catalog and the index store these bytes.
RECORD = struct.Struct("<IIIHHHH")


class WordPlaces(Sequence[WordPlace]):
    """Behaves as a tuple of WordPlace, in a tenth of the memory."""

    __slots__ = ("packed",)

    def __init__(self, packed: bytes) -> None:
        self.packed = packed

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
        return WordPlaces(a2b_base64(text))

    def as_text(self) -> str:
        return b2a_base64(self.packed, newline=False).decode()

    def within(self, start: int, end: int) -> Iterator[WordPlace]:
        """Those that have any part of `text[start:end]`."""
        for record in RECORD.iter_unpack(self.packed):
            if record[0] < end and start < record[1]:
                yield WordPlace(record[0], record[1], record[2], Box.of_steps(*record[3:]))

    def __len__(self) -> int:
        return len(self.packed) // RECORD.size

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
