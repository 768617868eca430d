"""Tar archives, plain or compressed by gzip, bzip2 or xz, read in one pass."""

from __future__ import annotations

import datetime
import tarfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, cast

from indexer.model.content import Content
from indexer.options import Options
from indexer.readers import inner
from indexer.readers.inner import InnerFile
from indexer.readers.limits import check_members, check_part, check_unpacked, damaged
from indexer.readers.sniffing import open_compressed


def read_content(path: Path, options: Options) -> Content:
    return inner.listing(inner_files(path, options))


def inner_files(path: Path, options: Options) -> Iterator[InnerFile]:
    keys, size = inner.Keys(), 0
    with open_compressed(path) as file:
        bounded = cast(IO[bytes], _BoundedReads(file, options))
        with tarfile.open(fileobj=bounded, mode="r:") as archive:
            for count, member in enumerate(_members(archive), 1):
                check_members(count, options)
                check_unpacked(size := size + member.size, options)
                if member.isfile() and not inner.is_system_file(member.name):
                    folder, name = inner.split_path(member.name)
                    key = keys.of(inner.joined_path(folder, name))
                    source = partial(_chunks, archive, member)
                    yield InnerFile(key, name, folder, _time(member), source)


class _BoundedReads:
    """`tarfile` reads a long name whole, however long its header says that it is."""

    def __init__(self, file: IO[bytes], options: Options) -> None:
        self._file, self._options = file, options
        self.seek, self.tell, self.seekable = file.seek, file.tell, file.seekable

    def read(self, size: int) -> bytes:
        check_part(size, self._options)
        return self._file.read(size)


def _members(archive: tarfile.TarFile) -> Iterator[tarfile.TarInfo]:
    try:
        while member := archive.next():
            yield member
            archive.members.clear()  # type: ignore[attr-defined]  # or all stay in memory
    except (tarfile.TarError, EOFError, OSError) as error:
        raise damaged("tar") from error


def _chunks(archive: tarfile.TarFile, member: tarfile.TarInfo) -> Iterator[bytes]:
    return inner.chunks_of(cast(IO[bytes], archive.extractfile(member)))


def _time(member: tarfile.TarInfo) -> datetime.datetime | None:
    with suppress(ValueError, OverflowError, OSError):
        return datetime.datetime.fromtimestamp(member.mtime, datetime.UTC)
    return None
