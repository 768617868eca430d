"""ZIP archives."""

from __future__ import annotations

import datetime
import stat
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from indexer.errors import ExtractionError, UnsupportedTypeError
from indexer.model.content import Content
from indexer.options import Options
from indexer.readers import inner
from indexer.readers.inner import InnerFile
from indexer.readers.limits import locked
from indexer.readers.zipped import STREAMED, open_zip

_ENCRYPTED_FLAG, _UTF8_FLAG = 0x1, 0x800
# What is read of an LZMA member is unpacked at once, to 7,000 times its size at most. For bzip2
# there is no such bound.
_LZMA_CHUNK_BYTES = 4096


def read_content(path: Path, options: Options) -> Content:
    return inner.listing(inner_files(path, options))


def inner_files(path: Path, options: Options) -> Iterator[InnerFile]:
    keys = inner.Keys()
    with open_zip(path, options) as archive:
        for member in archive.filelist:
            full = _name(member).replace("\\", "/")
            is_link = stat.S_ISLNK(member.external_attr >> 16)
            if full.endswith("/") or is_link or inner.is_system_file(full):
                continue
            folder, name = inner.split_path(full)
            key = keys.of(inner.joined_path(folder, name))
            source = partial(_chunks, archive, member)
            yield InnerFile(key, name, folder, _time(member), source, _error(member))


def _chunks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    if member.compress_type == zipfile.ZIP_LZMA:
        return inner.chunks_of(archive.open(member), _LZMA_CHUNK_BYTES)
    return inner.chunks_of(archive.open(member))


def _name(member: zipfile.ZipInfo) -> str:
    """macOS and Linux write UTF-8 without saying so."""
    if not member.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):
            return member.filename.encode("cp437").decode("utf-8")
    return member.filename


def _time(member: zipfile.ZipInfo) -> datetime.datetime | None:
    with suppress(ValueError):
        return datetime.datetime(*member.date_time)
    return None


def _error(member: zipfile.ZipInfo) -> ExtractionError | None:
    if member.flag_bits & _ENCRYPTED_FLAG:
        return locked()
    if member.compress_type not in (*STREAMED, zipfile.ZIP_LZMA):
        return UnsupportedTypeError(
            "This file is compressed by a method that pagehound does not read. "
            "Unpack the archive and index the files inside."
        )
    return None
