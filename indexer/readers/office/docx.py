"""Word documents. Tracked insertions count, and deletions do not."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from indexer.model.content import Block, Content, PageBreak, Paging, Text
from indexer.model.document import Role
from indexer.options import Options
from indexer.readers.limits import CellCount
from indexer.readers.office import drawingml
from indexer.readers.office.ooxml import Part, chosen, open_main_part, properties
from indexer.readers.office.word_styles import WordStyles
from indexer.readers.tables import TableCell, table_blocks, with_role
from indexer.readers.zipped import Element, attribute, descendants, find, first, local_name, number

_DELETED = ("del", "moveFrom")
_NOT_TEXT = (*_DELETED, "pPr", "rPr", "sdtPr", "instrText", "rt")
_CHARACTERS = {"tab": " ", "ptab": " ", "cr": " ", "br": " ", "noBreakHyphen": "-"}
_NOTES = ("footnote", "endnote", "comment")


def read_content(path: Path, options: Options) -> Content:
    main = open_main_part(path, options)
    root = main.xml()
    recorded = first(root, "lastRenderedPageBreak") is not None
    reader = _Reader(main, options)
    heads, feet = (
        [b for part in main.related(kind) for b in reader.blocks(part.xml(), part)]
        for kind in ("header", "footer")
    )
    blocks = [
        *with_role(heads, Role.FURNITURE),
        *reader.blocks(root, main),
        *reader.unreferenced_comments(),
        *with_role(feet, Role.FURNITURE),
    ]
    return Content(blocks, *properties(main), Paging.RECORDED if recorded else Paging.BY_LENGTH)


@dataclass(slots=True)
class _Runs:
    """What one paragraph holds."""

    text: list[str] = field(default_factory=list)
    before: list[Block] = field(default_factory=list)
    after: list[Block] = field(default_factory=list)

    def add(self, blocks: list[Block]) -> None:
        (self.after if any(map(str.strip, self.text)) else self.before).extend(blocks)


class _Reader:
    def __init__(self, main: Part, options: Options) -> None:
        self._options = options
        self._count = CellCount(options)
        styles, numbering = (
            main.package.optional_xml(next((each.name for each in main.related(kind)), None))
            for kind in ("styles", "numbering")
        )
        self._styles = WordStyles(styles, numbering)
        self._notes = {
            (f"{kind}Reference", attribute(note, "id")): (note, part)
            for kind in _NOTES
            for part in main.related(f"{kind}s")
            for note in part.xml()
        }

    def blocks(self, element: Element, part: Part) -> list[Block]:
        blocks: list[Block] = []
        for child in chosen(element):
            tag = local_name(child)
            if tag == "p":
                blocks += self._paragraph(child, part)
            elif tag == "tbl":
                blocks += self._table(child, part)
            elif tag == "altChunk" and (chunk := part.linked(child)):
                blocks += self._imported(part.package.markup(chunk.name))
            elif tag not in _NOT_TEXT:
                blocks += self.blocks(child, part)
        return blocks

    def unreferenced_comments(self) -> list[Block]:
        keys = [key for key in self._notes if key[0] == "commentReference"]
        return [block for key in keys for block in self._note(key)]

    def _note(self, key: tuple[str, str]) -> list[Block]:
        found = self._notes.pop(key, None)
        return with_role(self.blocks(*found), Role.FOOTNOTE) if found else []

    def _imported(self, data: bytes) -> list[Block]:
        """Generators put a web page or RTF in, for Word to convert when it opens the file."""
        from indexer.readers.office.rtf import parse_rtf
        from indexer.readers.web.html import decode_html, parse_html

        if data.startswith(b"{\\rtf"):
            return parse_rtf(data, self._options).blocks
        if data.startswith(b"PK"):
            return []
        return parse_html(decode_html(data)[0], self._count).blocks

    def _paragraph(self, element: Element, part: Part) -> list[Block]:
        settings, runs = find(element, "pPr"), _Runs()
        if _is_on(find(settings, "pageBreakBefore")):
            runs.before.append(PageBreak())
        self._collect(element, part, runs)
        section = find(settings, "sectPr")
        if section is not None and attribute(find(section, "type"), "val") != "continuous":
            runs.after.append(PageBreak())
        text = "".join(runs.text).strip()
        if not text and find(settings, "rPr/del") is not None:
            return runs.before + runs.after
        role, level, label = self._styles.describe(settings)
        if role is Role.BODY and find(element, "oMathPara") is not None:
            role = Role.FORMULA
        own: list[Block] = [Text(f"{label} {text}", role, level)] if text else []
        return runs.before + own + runs.after

    def _collect(self, element: Element, part: Part, runs: _Runs) -> None:
        for child in chosen(element):
            tag = local_name(child)
            if tag == "t":
                runs.text.append(child.text or "")
            elif tag == "lastRenderedPageBreak" or (
                tag == "br" and attribute(child, "type") == "page"
            ):
                runs.add([PageBreak()])
                runs.text.append(" " if tag == "br" else "")
            elif tag in _CHARACTERS:
                runs.text.append(_CHARACTERS[tag])
            elif tag.endswith("Reference"):
                runs.after += self._note((tag, attribute(child, "id")))
            elif tag in ("drawing", "pict", "object"):
                runs.add(self._drawing(child, part))
            elif tag not in _NOT_TEXT and not _is_on(find(child, "rPr/vanish")):
                self._collect(child, part, runs)

    def _drawing(self, element: Element, part: Part) -> list[Block]:
        texts: list[Block] = []
        for box in descendants(element, "txbxContent"):
            texts += self.blocks(box, part)
            box.clear()  # so that its pictures, and boxes inside it, come once
        texts += [Text(each.get("string", "")) for each in descendants(element, "textpath")]
        return drawingml.graphics(element, part) + texts

    def _table(self, element: Element, part: Part) -> list[Block]:
        rows: list[list[TableCell]] = []
        above: dict[int, TableCell] = {}
        header = 0
        for row in _members(element, "tr"):
            if find(row, "trPr/del") is not None:
                continue
            header += header == len(rows) and _is_on(find(row, "trPr/tblHeader"))
            rows.append([])
            col = number(find(row, "trPr/gridBefore"), "val")
            for source in _members(row, "tc"):
                span = max(1, number(find(source, "tcPr/gridSpan"), "val"))
                blocks = self.blocks(source, part)
                if _continues(find(source, "tcPr/vMerge")) and col in above:
                    above[col].rowspan += 1
                    above[col].blocks += blocks
                elif _continues(find(source, "tcPr/hMerge")) and rows[-1]:
                    rows[-1][-1].colspan += span
                    rows[-1][-1].blocks += blocks
                else:
                    above[col] = TableCell(blocks, 1, span, max(col, 0))
                    rows[-1].append(above[col])
                col += span
        caption = attribute(find(element, "tblPr/tblCaption"), "val")
        return table_blocks(rows, self._count, header if header < len(rows) else None, caption)


def _members(element: Element, name: str) -> Iterator[Element]:
    """Rows and cells may be wrapped in content controls."""
    for child in element:
        if (tag := local_name(child)) == name:
            yield child
        elif tag not in _DELETED:
            yield from _members(child, name)


def _is_on(switch: Element | None) -> bool:
    return switch is not None and attribute(switch, "val") not in ("0", "false", "off")


def _continues(merge: Element | None) -> bool:
    return merge is not None and attribute(merge, "val") != "restart"
