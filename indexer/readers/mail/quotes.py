"""A mail's plain text to paragraphs, and what in a reply is the earlier mail."""

from __future__ import annotations

import re
from itertools import groupby

from indexer.model.content import Block, Text
from indexer.model.document import Role
from indexer.readers.tables import with_role

_QUOTE_MARKS = re.compile(r"(?: {0,3}>)+ ?")
_LIST_ITEM = re.compile(r"\s*(?:[-*•]|\d{1,2}[.)])\s+\S")
# Programs wrap at 65 columns or more, so a line much shorter than that was ended by its writer.
_WRAPPED_LINE = 45
_ATTRIBUTION = re.compile(
    r"\b(?:wrote|writes|schrieb|a écrit|escribió|escreveu|ha scritto|schreef|yazdı|napisao|"
    r"napisala|napsal|пишет|написал|написао|написала)\b.{0,120}:\s*$"
)
# Outlook marks no line: all that follows this line, or a copy of the headers, is earlier mail.
_ORIGINAL = re.compile(
    r"\s*-{2,} ?(?:Original Message|Ursprüngliche Nachricht|Message d'origine|Mensaje original|"
    r"Mensagem original|Messaggio originale|Özgün İleti|Исходное сообщение) ?-{2,}",
    re.IGNORECASE,
)
_FROM = re.compile(r"[\s_*]*(?:From|Von|De|Da|Van|Kimden|Od|От|Од) ?:")
_SENT = re.compile(
    r"\b(?:Sent|Date|Gesendet|Datum|Envoyé|Enviado(?: el)?|Enviada em|Inviato|Verzonden|"
    r"Gönderildi|Tarih|Poslato|Odesláno|Отправлено|Послато) ?:"
)
_HEADER_BLOCKS = 4
_FORWARDED = re.compile(r"\s*(?:fwd?|wg|tr|rv|enc|ilt)\s*:", re.IGNORECASE)


def plain_blocks(text: str) -> list[Block]:
    blocks: list[Block] = []
    for quoted, lines in groupby(text.splitlines(), lambda line: bool(_QUOTE_MARKS.match(line))):
        current: Text | None = None
        for line in lines:
            line = _QUOTE_MARKS.sub("", line, count=1) if quoted else line
            is_item = bool(_LIST_ITEM.match(line))
            if current and line.strip() and not (is_item or _ORIGINAL.match(line)):
                current.text += f" {line}"
            else:
                role = Role.QUOTED if quoted else Role.LIST if is_item else Role.BODY
                blocks.append(current := Text(line, role))
            if len(line.strip()) < _WRAPPED_LINE and not _runs_on(line):
                current = None
    return [block for block in blocks if isinstance(block, Text) and block.text.strip()]


def _runs_on(line: str) -> bool:
    """A short line of several words that ends in a small letter was wrapped by hand."""
    return len(line.split()) > 3 and line.rstrip()[-1].islower() and ":" not in line


def mark_earlier_mail(blocks: list[Block], subject: str) -> list[Block]:
    """What is forwarded is the point of its mail, and may be the only copy: it is not marked."""
    texts = [block if isinstance(block, Text) else Text("") for block in blocks]
    if _FORWARDED.match(subject):
        for each in texts:
            each.role = Role.BODY if each.role is Role.QUOTED else each.role
        return blocks
    for index, each in enumerate(texts):
        ahead = texts[index : index + _HEADER_BLOCKS]
        copied_headers = _FROM.match(each.text) and any(_SENT.search(one.text) for one in ahead)
        if each.role is not Role.QUOTED and (_ORIGINAL.match(each.text) or copied_headers):
            return blocks[:index] + with_role(blocks[index:], Role.QUOTED)
        if ahead[1:] and ahead[1].role is Role.QUOTED and _ATTRIBUTION.search(each.text):
            each.role = Role.QUOTED
    return blocks
