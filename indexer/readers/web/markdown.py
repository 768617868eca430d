"""Markdown, with tables and front matter."""

from __future__ import annotations

import re
from pathlib import Path

from markdown_it import MarkdownIt

from indexer.model.content import Content, Text
from indexer.model.document import Role
from indexer.options import Options
from indexer.readers.base import iso_date
from indexer.readers.limits import CellCount, check_part
from indexer.readers.web.html import parse_html
from indexer.text.encodings import decode

_FRONT_MATTER = re.compile(r"---\r?\n(\w[\w-]*:.*?)\n(?:---|\.\.\.)\r?(?:\n|$)", re.DOTALL)
_FIELD = re.compile(r"""^(\w+):[ \t]*["']?(.*?)["']?\r?$""", re.MULTILINE)
# CommonMark would take a footnote for the definition of a link, and drop it.
_FOOTNOTE = re.compile(r"^\[\^([^\]\s]+)\]:[ \t]*(.*)$", re.MULTILINE)


def read_content(path: Path, options: Options) -> Content:
    check_part(path.stat().st_size, options)
    text, warning = decode(path.read_bytes())
    if front := _FRONT_MATTER.match(text):
        text = text[front.end() :]
    text = _FOOTNOTE.sub(r'\n<div class="footnote">\n\n\2\n\n</div>\n', text)
    html = MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text)
    content = parse_html(html, CellCount(options))
    if front:
        fields = dict(_FIELD.findall(front[1]))
        content.title = fields.get("title")
        content.date = iso_date(fields.get("date", "").replace("-", ""))
        content.blocks.insert(0, Text(front[1], Role.FURNITURE))
    content.warnings += [warning] if warning else []
    return content
