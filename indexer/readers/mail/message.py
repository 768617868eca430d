"""A mail, whichever format it was saved in, to its content and its inner files."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from urllib.parse import unquote

from indexer.model.content import Block, Content, Text
from indexer.model.document import Mail, Role
from indexer.options import Options
from indexer.readers import inner
from indexer.readers.inner import InnerFile
from indexer.readers.limits import CellCount, check_members
from indexer.readers.mail.quotes import mark_earlier_mail, plain_blocks

_LONGEST_SUBJECT_IN_A_NAME = 120


@dataclass(frozen=True, slots=True)
class Body:
    kind: str  # "plain", "html" or "rtf"
    text: str


@dataclass(frozen=True, slots=True)
class Attachment:
    name: str
    read: Callable[[], bytes]
    content_id: str = ""
    is_picture: bool = False


@dataclass(slots=True)
class Message:
    subject: str = ""
    sent: datetime.datetime | None = None
    sender: str = ""
    recipients: dict[str, list[str]] = field(default_factory=dict)  # under To, Cc and Bcc
    bodies: list[Body] = field(default_factory=list)  # one after another, not alternatives
    attachments: list[Attachment] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def content(self, options: Options) -> Content:
        lines = {"From": [self.sender] if self.sender else [], **self.recipients}
        body = [block for each in self.bodies for block in self._blocks(each, options)]
        blocks: list[Block] = [
            Text(self.subject, Role.TITLE),
            *(Text(f"{k}: {', '.join(its)}", Role.FURNITURE) for k, its in lines.items() if its),
            *mark_earlier_mail(body, self.subject),
            *(Text(each.name, Role.FURNITURE) for each in self._files()),
        ]
        everyone = dict.fromkeys(each for its in self.recipients.values() for each in its)
        mail = Mail(self.sender or None, tuple(everyone))
        date = self.sent.date().isoformat() if self.sent else None
        return Content(blocks, self.subject or None, date, mail=mail, warnings=self.warnings)

    def inner_files(self, options: Options) -> Iterator[InnerFile]:
        check_members(len(self.attachments), options)
        keys = inner.Keys()
        for each in self._files():
            name = inner.split_path(each.name)[1]
            yield InnerFile(keys.of(name), name, "", self.sent, partial(_whole, each))

    def _files(self) -> list[Attachment]:
        """A picture that the body shows is a figure of the mail, and no file of its own."""
        html = unquote(" ".join(body.text for body in self.bodies if body.kind == "html"))
        return [
            each
            for each in self.attachments
            if not (each.is_picture and each.content_id and f"cid:{each.content_id}" in html)
        ]

    def _blocks(self, body: Body, options: Options) -> list[Block]:
        if body.kind == "html":
            from indexer.readers.web.html import parse_html

            shown = {f"cid:{each.content_id}": each.read for each in self.attachments}
            count = CellCount(options)
            return parse_html(
                body.text, count, lambda a: shown.get(unquote(a)), is_mail=True
            ).blocks
        if body.kind == "rtf":
            from indexer.readers.office.rtf import parse_rtf

            return parse_rtf(body.text.encode("latin-1"), options).blocks
        return plain_blocks(body.text)


def file_name(subject: str) -> str:
    """For a mail that is inside another file, and has no name of its own."""
    words = " ".join(subject.replace("/", " ").replace("\\", " ").split())
    return inner.split_path(f"{words[:_LONGEST_SUBJECT_IN_A_NAME] or 'No subject'}.eml")[1]


def address(name: str, mailbox: str) -> str:
    return f"{name} <{mailbox}>" if name and mailbox and name != mailbox else mailbox or name


def _whole(attachment: Attachment) -> Iterator[bytes]:
    yield attachment.read()
