"""Mailboxes, split in one pass that holds only one mail's headers."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator
from email.parser import BytesHeaderParser
from functools import partial
from pathlib import Path

from indexer.model.content import Content
from indexer.options import Options
from indexer.readers import inner
from indexer.readers.inner import InnerFile
from indexer.readers.limits import check_members
from indexer.readers.mail import eml
from indexer.readers.mail.message import file_name
from indexer.readers.sniffing import MBOX_SEPARATOR

_LONGEST_LINE = 2**16
_CHUNK_BYTES = 2**20
_NAMING_HEADERS = (b"subject:", b"date:", b"message-id:", b"from:", b"content-type:")
_ESCAPED = re.compile(rb"^>(>*From )", re.MULTILINE)


def read_content(path: Path, options: Options) -> Content:
    return inner.listing(inner_files(path, options))


def inner_files(path: Path, options: Options) -> Iterator[InnerFile]:
    """A mail's key comes from its headers, so it holds when others are added or deleted."""
    keys, parser = inner.Keys(), BytesHeaderParser()
    for count, (start, end, head) in enumerate(_mails(path), 1):
        check_members(count, options)
        mime = parser.parsebytes(head)
        name = file_name(eml.header(mime, "subject"))
        key = keys.of(hashlib.sha256(head).hexdigest()[:20])
        source = partial(_chunks, path, start, end)
        yield InnerFile(key, name, "", eml.sent(mime), source)


def _mails(path: Path) -> Iterator[tuple[int, int, bytes]]:
    """Where each mail starts and ends, and the headers that name it."""
    start, position, head = -1, 0, bytearray()
    in_head = wanted = False
    previous = b"\n"
    with path.open("rb") as file:
        while line := file.readline(_LONGEST_LINE):
            if line[:5] == b"From " and previous[-1:] == b"\n" and MBOX_SEPARATOR.match(line):
                if start >= 0:
                    yield start, position - _gap(previous), bytes(head)
                start, head, in_head = position + len(line), bytearray(), True
            elif in_head:
                in_head = bool(line.strip())
                wanted = wanted if line[0] in b" \t" else line.lower().startswith(_NAMING_HEADERS)
                if wanted and len(head) < _LONGEST_LINE:
                    head += line
            position += len(line)
            previous = line
    if start >= 0:
        yield start, max(start, position - _gap(previous)), bytes(head)


def _gap(line: bytes) -> int:
    """The empty line after a mail belongs to the mailbox."""
    return len(line) if line in (b"\n", b"\r\n") else 0


def _chunks(path: Path, start: int, end: int) -> Iterator[bytes]:
    with path.open("rb") as file:
        file.seek(start)
        while chunk := file.read(max(0, min(_CHUNK_BYTES, end - file.tell()))):
            chunk += file.readline(min(_LONGEST_LINE, end - file.tell()))
            yield _ESCAPED.sub(rb"\1", chunk)
