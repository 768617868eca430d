"""A file inside another: an attachment, a member of an archive, a mail in a mailbox."""

from __future__ import annotations

import datetime
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from indexer.errors import ExtractionError, UnreadableFileError
from indexer.model.content import Content, Text
from indexer.model.document import Role
from indexer.text.characters import clean

_CHUNK_BYTES = 2**20
_LONGEST_NAME = 255  # as on a disk
# A longer listing only repeats what the inner files' own documents say.
MOST_LISTED = 1000
# What macOS and Windows add to an archive unasked.
_SYSTEM_FILE = re.compile(r"(?:^|/)(?:__MACOSX/|\._|\.DS_Store$|Thumbs\.db$)")


@dataclass(frozen=True, slots=True)
class InnerFile:
    """Its bytes can be read once, and only until the next file is asked for."""

    key: str  # unique within the parent, and the same each time that the parent is read
    name: str  # to show, and to tell its type by. Never a path to write to
    folder: str = ""  # inside an archive, with slashes
    modified: datetime.datetime | None = None  # without a zone where the parent records none
    source: Callable[[], Iterable[bytes]] = tuple
    error: ExtractionError | None = None  # where it is known beforehand that it cannot be read

    def chunks(self) -> Iterator[bytes]:
        """Raises an ExtractionError that concerns this file alone."""
        if self.error:
            raise self.error
        try:
            yield from self.source()
        except (ExtractionError, MemoryError):
            raise
        except Exception as error:  # each decompressor has errors of its own
            raise UnreadableFileError(
                "This file is damaged inside the one that holds it. Copy or pack that one again."
            ) from error

    def read(self) -> bytes:
        return b"".join(self.chunks())

    def save(self, target: Path) -> None:
        with target.open("wb") as file:
            file.writelines(self.chunks())


class Keys:
    """Tells apart files of one name, by their order."""

    def __init__(self) -> None:
        self._seen: Counter[str] = Counter()

    def of(self, name: str) -> str:
        self._seen[name] += 1
        # No cleaned path has an empty step, so this cannot be another file's name.
        return name if self._seen[name] == 1 else f"{name}//{self._seen[name]}"


def split_path(path: str) -> tuple[str, str]:
    """The folder and the name, without control characters or steps that lead out."""
    steps = [clean(step).strip()[:_LONGEST_NAME] for step in re.split(r"[/\\]", path)]
    *folders, name = [step for step in steps if step not in ("", ".", "..")] or ["unnamed"]
    return "/".join(folders), name


def joined_path(folder: str, name: str) -> str:
    return f"{folder}/{name}" if folder else name


def is_system_file(path: str) -> bool:
    return _SYSTEM_FILE.search(path) is not None


def chunks_of(file: IO[bytes], size: int = _CHUNK_BYTES) -> Iterator[bytes]:
    with file:
        while chunk := file.read(size):
            yield chunk


def listing(files: Iterable[InnerFile]) -> Content:
    """The text of an archive or a mailbox. Where it breaks off, what came before stands."""
    content, count = Content([]), 0
    try:
        for count, file in enumerate(files, 1):
            if count <= MOST_LISTED:
                content.blocks.append(Text(joined_path(file.folder, file.name), Role.FURNITURE))
    except UnreadableFileError as error:
        if not count:
            raise
        content.warnings.append(str(error))
    if count > MOST_LISTED:
        content.blocks.append(Text(f"… and {count - MOST_LISTED:,} more", Role.FURNITURE))
    return content
