"""Mail as it travels, in MIME.

The standard library's older interface is used: it is several times as fast, and forgives more.
"""

from __future__ import annotations

import base64
import datetime
import email
import email.utils
import mimetypes
import re
from collections.abc import Iterator
from contextlib import suppress
from email.errors import HeaderParseError
from email.header import decode_header
from email.message import Message as Mime
from email.policy import compat32
from functools import partial
from itertools import groupby
from pathlib import Path

from indexer.model.content import Content
from indexer.options import Options
from indexer.readers.inner import InnerFile
from indexer.readers.limits import check_part
from indexer.readers.mail.message import Attachment, Body, Message, address, file_name
from indexer.text.encodings import decode_declared
from indexer.text.unicode_detection import unicode_encoding

_ENCODED_WORDS = re.compile(r"=\?[^?\s]+\?[bBqQ]\?[^?]*\?=(?:\s*=\?[^?\s]+\?[bBqQ]\?[^?]*\?=)*")
_BODIES = {"text/plain": "plain", "text/html": "html", "text/enriched": "plain"}
_SIGNATURES = ("pkcs7-signature", "x-pkcs7-signature", "pgp-signature", "pgp-encrypted")
_ENCRYPTED = (
    "This mail is encrypted or sealed, so only its headers were read. Save a decrypted copy."
)
_UNFOLDED = compat32.clone(max_line_length=0)  # so that an attached mail stays as it was


def read_content(path: Path, options: Options) -> Content:
    return _load(path, options).content(options)


def inner_files(path: Path, options: Options) -> Iterator[InnerFile]:
    return _load(path, options).inner_files(options)


def _load(path: Path, options: Options) -> Message:
    check_part(path.stat().st_size, options)
    data = path.read_bytes()
    if encoding := unicode_encoding(data[:256]):  # saved again by an editor
        data = data.decode(encoding, "replace").encode()
    mime = email.message_from_bytes(data.lstrip())
    message = Message(header(mime, "subject"), sent(mime), ", ".join(addresses(mime, "from")))
    message.recipients = {name: addresses(mime, name.lower()) for name in ("To", "Cc", "Bcc")}
    _collect(mime, message, message.bodies)
    return message


def header(mime: Mime, name: str) -> str:
    return _decoded(next(_raw_headers(mime, name), ""))


def addresses(mime: Mime, name: str) -> list[str]:
    """Split before they are decoded, since a decoded name may hold a comma."""
    found = []
    for value in _raw_headers(mime, name):
        pairs = email.utils.getaddresses([value.replace(";", ",")])
        if any("@" in mailbox for _, mailbox in pairs):
            found += [address(_decoded(who), mailbox) for who, mailbox in pairs if who or mailbox]
        elif value:
            found.append(_decoded(value))
    return found


def sent(mime: Mime) -> datetime.datetime | None:
    stamp = header(mime, "date")
    for parse in (email.utils.parsedate_to_datetime, datetime.datetime.fromisoformat):
        with suppress(ValueError, OverflowError):
            return parse(stamp)
    return None


def _raw_headers(mime: Mime, name: str) -> Iterator[str]:
    for key, value in mime.raw_items():
        if key.lower() == name:
            yield " ".join(_eight_bit(str(value), mime.get_content_charset()).split())


def _eight_bit(text: str, charset: str | None) -> str:
    if text.isascii():
        return text
    return decode_declared(text.encode("utf-8", "surrogateescape"), charset)[0]


def _decoded(value: str) -> str:
    def spelled(match: re.Match[str]) -> str:
        with suppress(HeaderParseError, ValueError):
            return "".join(
                data if isinstance(data, str) else decode_declared(data, charset)[0]
                for data, charset in decode_header(match[0])
            )
        return match[0]

    return _ENCODED_WORDS.sub(spelled, value)


def _collect(part: Mime, message: Message, bodies: list[Body]) -> None:
    kind = part.get_content_type()
    if kind == "multipart/encrypted" or kind.endswith("pkcs7-mime"):
        message.warnings.append(_ENCRYPTED)
    elif kind == "multipart/alternative" and part.is_multipart():
        choices: list[list[Body]] = []
        for each in _parts(part):
            choices.append([])
            _collect(each, message, choices[-1])
        bodies += max(choices, key=_worth, default=[])
    elif kind.startswith("multipart/") and part.is_multipart():
        for each in _parts(part):
            _collect(each, message, bodies)
    elif kind in ("message/rfc822", "message/global") and _parts(part):
        subject = header(_parts(part)[0], "subject")
        name = _name(part) or file_name(subject)
        message.attachments.append(Attachment(name, partial(_attached_mail, part)))
    elif part.is_multipart():  # the report of a delivery
        lines = (f"{key}: {value}" for each in _parts(part) for key, value in each.raw_items())
        bodies.append(Body("plain", "\n\n".join(lines)))
    elif (kind in _BODIES or kind.startswith("multipart/")) and not _is_attached(part, bodies):
        bodies.append(_body(part, _BODIES.get(kind, "plain"), message))
    elif part.get_content_subtype() not in _SIGNATURES:
        name = _name(part) or f"attachment{mimetypes.guess_extension(kind) or ''}"
        content_id = header(part, "content-id").strip("<>")
        read, is_picture = partial(_payload, part), kind.startswith("image/")
        message.attachments.append(Attachment(name, read, content_id, is_picture))


def _parts(part: Mime) -> list[Mime]:
    payload = part.get_payload()
    return [e for e in payload if isinstance(e, Mime)] if isinstance(payload, list) else []


def _is_attached(part: Mime, bodies: list[Body]) -> bool:
    return part.get_content_disposition() == "attachment" or bool(bodies and _name(part))


def _worth(bodies: list[Body]) -> tuple[bool, bool]:
    """HTML has the tables and headings, unless it has no words at all."""
    has_words = any(re.search(r"(?:^|>)[^<>]*?\w", body.text) for body in bodies)
    return has_words, any(body.kind == "html" for body in bodies)


def _body(part: Mime, kind: str, message: Message) -> Body:
    if kind == "html":
        from indexer.readers.web.html import decode_html

        text, warning = decode_html(_payload(part), part.get_content_charset())
    else:
        text, warning = decode_declared(_payload(part), part.get_content_charset())
        if str(part.get_param("format", "")).lower() == "flowed":
            text = _unflowed(text, str(part.get_param("delsp", "")).lower() == "yes")
    message.warnings += [warning] if warning else []
    return Body(kind, text)


def _unflowed(text: str, delete_space: bool) -> str:
    """A line that ends in a space runs on into the next of the same depth of quotation."""
    pieces = []
    for depth, lines in groupby(text.splitlines(), lambda line: len(line) - len(line.lstrip(">"))):
        starts = True
        for line in lines:
            line = line if starts else line[depth:].removeprefix(" ")
            starts = not line.endswith(" ") or line == "-- "
            pieces.append(f"{line}\n" if starts else line[:-1] if delete_space else line)
        pieces.append("" if starts else "\n")
    return "".join(pieces)


def _name(part: Mime) -> str:
    """Asked of a copy, as the library loses the letters of a header that is not ASCII."""
    copy = Mime()
    for key in ("content-disposition", "content-type"):
        if value := next(_raw_headers(part, key), ""):
            copy[key] = value
    return _decoded(copy.get_filename() or "")


def _payload(part: Mime) -> bytes:
    payload = part.get_payload(decode=True)
    return payload if isinstance(payload, bytes) else b""


def _attached_mail(part: Mime) -> bytes:
    data = _parts(part)[0].as_bytes(policy=_UNFOLDED)
    # The standard forbids encoding it, and some programs do.
    is_encoded = header(part, "content-transfer-encoding").lower() == "base64"
    return base64.b64decode(data + b"==") if is_encoded else data
