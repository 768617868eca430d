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
    from indexer.cv.content import ResumeContent
    from indexer.cv.render.renderer import RenderedCv
    from indexer.cv.rules import TaggingRules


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
    from indexer.cv.learn.convert.report import report
    from indexer.cv.learn.convert.template import build_template
    from indexer.cv.learn.read.reader import read_sample
    from indexer.cv.learn.tag.tagger import tag_sample
    from indexer.cv.rules import TaggingRules
    from indexer.cv.xml_writer import to_xml

    rules = TaggingRules.load(setup.rules)
    tagged = tag_sample(read_sample(path, page, setup.options), rules, corrections or {})
    xml = to_xml(build_template(tagged, rules)).decode()
    return report(tagged, rules) | {"xml": xml}


def apply(template: Path, content: Path, setup: Setup, *, photo_files: bool = False) -> RenderedCv:
    """With `photo_files`, the content may name a picture's file, from its own folder."""
    from indexer.cv.render.font_files import system_folders
    from indexer.cv.render.renderer import render
    from indexer.cv.rules import TaggingRules
    from indexer.cv.xml_reader import from_xml

    rules = TaggingRules.load(setup.rules)
    parsed = from_xml(read_limited(template, "template"))
    folders = [*filter(None, [setup.fonts]), *system_folders()]
    return render(parsed, _content(content, setup, rules, photo_files), rules, folders)


def _content(path: Path, setup: Setup, rules: TaggingRules, photo_files: bool) -> ResumeContent:
    from indexer.cv.json_resume import parse_resume

    if not _has_pages(path):
        return parse_resume(read_limited(path, "content"), path.parent if photo_files else None)
    from indexer.cv.learn.convert.content import build_content
    from indexer.cv.learn.read.reader import read_sample
    from indexer.cv.learn.tag.tagger import tag_sample

    return build_content(tag_sample(read_sample(path, None, setup.options), rules, {}), rules)


def _has_pages(path: Path) -> bool:
    try:
        return detect_type(path) != "text"
    except (UnsupportedTypeError, UnreadableFileError):
        return False
