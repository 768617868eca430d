"""Learning and applying, from files to results. Not thread-safe, as PDFium is not."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from indexer.cv.limits import read_limited
from indexer.errors import UnreadableFileError, UnsupportedTypeError
from indexer.options import Options
from indexer.readers.registry import detect_type

if TYPE_CHECKING:
    from indexer.cv.content import Content
    from indexer.cv.render.dress import Dressed
    from indexer.cv.rules import Rules


@dataclass(frozen=True, slots=True)
class Setup:
    options: Options = field(default_factory=Options)
    rules: Path | None = None  # adds to ours
    fonts: Path | None = None  # looked in before the system's folders


def learn(
    path: Path, setup: Setup, page: int | None = None, corrections: Mapping[str, str] | None = None
) -> dict[str, Any]:
    """What was found in the CV, with the template under "xml"."""
    # Imported late, here and below, so that a process which only hands out the work stays small.
    from indexer.cv.learn.builder import build_template
    from indexer.cv.learn.reader import read_sheet
    from indexer.cv.learn.report import report
    from indexer.cv.learn.tagger import tag_sheet
    from indexer.cv.rules import Rules
    from indexer.cv.xml_writer import to_xml

    rules = Rules.load(setup.rules)
    tagged = tag_sheet(read_sheet(path, page, setup.options), rules, corrections or {})
    xml = to_xml(build_template(tagged, rules)).decode()
    return report(tagged, rules) | {"xml": xml}


def apply(template: Path, content: Path, setup: Setup, *, photo_files: bool = False) -> Dressed:
    """With `photo_files`, the content may name a picture's file, from its own folder."""
    from indexer.cv.render.dress import dress
    from indexer.cv.render.font_files import system_folders
    from indexer.cv.rules import Rules
    from indexer.cv.xml_reader import from_xml

    rules = Rules.load(setup.rules)
    look = from_xml(read_limited(template, "template"))
    folders = [*filter(None, [setup.fonts]), *system_folders()]
    return dress(look, _content(content, setup, rules, photo_files), rules, folders)


def _content(path: Path, setup: Setup, rules: Rules, photo_files: bool) -> Content:
    from indexer.cv.json_resume import parse_resume

    if not _has_pages(path):
        return parse_resume(read_limited(path, "content"), path.parent if photo_files else None)
    from indexer.cv.learn.contents import build_content
    from indexer.cv.learn.reader import read_sheet
    from indexer.cv.learn.tagger import tag_sheet

    return build_content(tag_sheet(read_sheet(path, None, setup.options), rules, {}), rules)


def _has_pages(path: Path) -> bool:
    try:
        return detect_type(path) != "text"
    except (UnsupportedTypeError, UnreadableFileError):
        return False
