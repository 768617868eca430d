"""The order in which a folder's files are read: what is likely to be wanted, and quick, first."""

from __future__ import annotations

import time
from collections.abc import Iterable

from indexer.readers.registry import FILE_TYPES
from jobs.ingest.discovery import FoundFile
from store.settings import MEGABYTE

# Files are put in order this many at a time, so that memory does not grow with a folder.
SORTED_AT_ONCE = 2000
# Mostly, people look for what they have lately worked on.
RECENT_SECONDS = 30 * 24 * 3600
# However small a picture is, its OCR takes about as long as the text of a PDF of this size.
OCR_BYTES = 2 * MEGABYTE

_PICTURES = frozenset(
    f".{suffix}"
    for each in FILE_TYPES.values()
    if each.group == "image"
    for suffix in each.suffixes
)


def by_priority(files: Iterable[FoundFile]) -> list[FoundFile]:
    """Recent files before old ones, and within each the smaller first."""
    since_ns = (time.time() - RECENT_SECONDS) * 1e9

    def rank(file: FoundFile) -> tuple[bool, int]:
        is_picture = file.path.suffix.lower() in _PICTURES
        return file.stamp.modified_ns < since_ns, file.stamp.size + is_picture * OCR_BYTES

    return sorted(files, key=rank)
