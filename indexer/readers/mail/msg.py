"""Mail as Outlook saves it: MAPI properties in a compound file ([MS-OXMSG])."""

from __future__ import annotations

import datetime
import email
import email.utils
import struct
from collections.abc import Iterator
from contextlib import suppress
from email.message import EmailMessage
from functools import partial
from pathlib import Path
from typing import Any

import olefile
from compressed_rtf import decompress

from indexer.model.content import Content
from indexer.options import Options
from indexer.readers.inner import InnerFile
from indexer.readers.limits import check_part
from indexer.readers.mail import eml
from indexer.readers.mail.message import Attachment, Body, Message, address, file_name
from indexer.readers.office.ole import code_page
from indexer.readers.web.html import decode_html
from indexer.text.encodings import decode_declared

_SUBJECT, _HEADERS, _PLAIN, _RTF, _HTML = 0x0037, 0x007D, 0x1000, 0x1009, 0x1013
_SENDER_NAME, _SENDER_ADDRESSES = 0x0C1A, (0x5D01, 0x0C1F, 0x5D02, 0x0065)
_NAME, _ADDRESSES, _RECIPIENT_KIND = 0x3001, (0x39FE, 0x3003), 0x0C15
_DATA, _FILE_NAMES, _CONTENT_ID = 0x3701, (0x3707, 0x3704, _NAME), 0x3712
_TIMES = (0x0039, 0x0E06, 0x3007)  # sent, delivered, created
_TEXT_CODE_PAGE, _BODY_CODE_PAGE = 0x3FFD, 0x3FDE
_KINDS = {1: "To", 2: "Cc", 3: "Bcc"}
# The bytes before the first fixed-length property, by what holds them.
_FILE_HEAD, _ATTACHED_MAIL_HEAD, _OTHER_HEAD = 32, 24, 8
_PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".bmp")


def read_content(path: Path, options: Options) -> Content:
    return _load(path, options).content(options)


def inner_files(path: Path, options: Options) -> Iterator[InnerFile]:
    return _load(path, options).inner_files(options)


def _load(path: Path, options: Options) -> Message:
    check_part(path.stat().st_size, options)
    file = olefile.OleFileIO(path.read_bytes())
    return _message(_Storage(file, file.root, [], _FILE_HEAD, None))


class _Storage:
    def __init__(self, file: Any, entry: Any, path: list[str], head: int, charset: str | None):
        self._file, self._path = file, path
        self._entries = {each.name.lower(): each for each in entry.kids}
        table = self._stream("__properties_version1.0")[head:]
        records = struct.iter_unpack("<HHIQ", table[: len(table) // 16 * 16])
        self.numbers: dict[int, int] = {key: value for _, key, _, value in records}
        self._charset = self.charset(_TEXT_CODE_PAGE) or self.charset(_BODY_CODE_PAGE) or charset

    def charset(self, key: int) -> str | None:
        return code_page(self.numbers[key] & 0xFFFF) if key in self.numbers else None

    def data(self, key: int, kind: str = "0102") -> bytes:
        return self._stream(f"__substg1.0_{key:04x}{kind}")

    def text(self, *keys: int) -> str:
        for key in keys:
            wide = self.data(key, "001f").decode("utf-16-le", "replace")
            narrow = self.data(key, "001e").rstrip(b"\0")
            if text := wide.rstrip("\0") or decode_declared(narrow, self._charset)[0]:
                return text
        return ""

    def mailbox(self, keys: tuple[int, ...]) -> str:
        """Exchange's own addresses are paths in its directory, of no use to a reader."""
        return next((text for key in keys if "@" in (text := self.text(key))), "")

    def storages(self, prefix: str, head: int = _OTHER_HEAD) -> list[_Storage]:
        return [
            _Storage(self._file, entry, [*self._path, entry.name], head, self._charset)
            for name, entry in sorted(self._entries.items())
            if name.startswith(prefix) and entry.entry_type == olefile.STGTY_STORAGE
        ]

    def _stream(self, name: str) -> bytes:
        if name not in self._entries:
            return b""
        return bytes(self._file.openstream([*self._path, name]).read())


def _message(storage: _Storage) -> Message:
    headers = email.message_from_string(storage.text(_HEADERS))
    sender = address(storage.text(_SENDER_NAME), storage.mailbox(_SENDER_ADDRESSES))
    message = Message(storage.text(_SUBJECT), eml.sent(headers) or _time(storage))
    message.sender = sender or ", ".join(eml.addresses(headers, "from"))
    for each in storage.storages("__recip_version1.0_"):
        kind = _KINDS.get(each.numbers.get(_RECIPIENT_KIND, 1) & 0xF, "To")
        who = address(each.text(_NAME), each.mailbox(_ADDRESSES))
        message.recipients.setdefault(kind, []).append(who)
    message.bodies.append(_body(storage))
    message.attachments += map(_attachment, storage.storages("__attach_version1.0_"))
    return message


def _time(storage: _Storage) -> datetime.datetime | None:
    for ticks in filter(None, map(storage.numbers.get, _TIMES)):
        with suppress(OverflowError):
            epoch = datetime.datetime(1601, 1, 1, tzinfo=datetime.UTC)
            return epoch + datetime.timedelta(microseconds=ticks // 10)
    return None


def _body(storage: _Storage) -> Body:
    html, _ = decode_html(storage.data(_HTML), storage.charset(_BODY_CODE_PAGE))
    if html := html or storage.text(_HTML):
        return Body("html", html)
    plain = storage.text(_PLAIN)
    if not plain.strip() and (packed := storage.data(_RTF)):
        return Body("rtf", decompress(packed).decode("latin-1"))
    return Body("plain", plain)


def _attachment(storage: _Storage) -> Attachment:
    for mail in storage.storages(f"__substg1.0_{_DATA:04x}000d", _ATTACHED_MAIL_HEAD):
        return Attachment(file_name(mail.text(_SUBJECT)), partial(_as_eml, mail))
    name = storage.text(*_FILE_NAMES) or "attachment"
    is_picture = name.lower().endswith(_PICTURE_SUFFIXES)
    return Attachment(name, partial(storage.data, _DATA), storage.text(_CONTENT_ID), is_picture)


def _as_eml(storage: _Storage) -> bytes:
    """An attached mail is no file of its own in an MSG, so it is written as one."""
    message, mime = _message(storage), EmailMessage()
    lines = {"Subject": [message.subject], "From": [message.sender], **message.recipients}
    for name, values in lines.items():
        mime[name] = " ".join(", ".join(values).split())
    if message.sent:
        mime["Date"] = email.utils.format_datetime(message.sent)
    body = message.bodies[0]
    mime.set_content(body.text, subtype=body.kind)
    for each in message.attachments:
        kind = ("image", "unknown") if each.is_picture else ("application", "octet-stream")
        name = " ".join(each.name.split())
        cid = f"<{''.join(each.content_id.split())}>" if each.content_id else None
        mime.add_attachment(each.read(), *kind, filename=name, cid=cid)
    if message.attachments:
        mime.set_boundary("=_attached")  # not a random one, so that the bytes stay the same
    return mime.as_bytes()
