"""Reads the pages of a CV into a SampleCv."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

from indexer.cv.errors import TemplateError
from indexer.cv.learn.read import scans
from indexer.cv.learn.read.graphics import read_graphics
from indexer.cv.learn.read.letters import UNSEEN, Letter, TokenStyler, icons_among, read_letters
from indexer.cv.learn.read.pixels import PageImage, trace
from indexer.cv.learn.read.segments import find_segments, mark_bold_words, normalize_strokes
from indexer.cv.learn.sample import SampleCv, StyledToken, box_of, in_order
from indexer.cv.limits import check_size
from indexer.cv.model import Mark, Photo
from indexer.errors import UnsupportedTypeError
from indexer.layout.blocks import group_blocks
from indexer.layout.captions import captions_among
from indexer.layout.lines import group_lines
from indexer.model.geometry import Box, Frame
from indexer.model.page import Page
from indexer.ocr.page_reader import ScanReader
from indexer.options import Options
from indexer.readers.base import PagedFile
from indexer.readers.pdf.garbled import suspect_words
from indexer.readers.pdf.pdfium.file import PdfiumFile
from indexer.readers.registry import detect_type, open_pages

MOST_PAGES = 12
# Four times the words of a dense CV's page, and the long side of A2.
_MOST_WORDS = 4000
_LONGEST_SIDE = 1700
_FEWEST_WORDS = 5
_MOST_ICONS = 150
_MOST_FRAME_STEPS = 19  # of a box with round corners; a word has more
_SCALE = 4.0  # pixels a point at which a thin stroke can be told from a thick one
_MOST_SCAN_PIXELS = 3400
_ICON_PIXELS = 120
# The brands among Font Awesome's icons.
_NETWORKS = {"\uf09b": "github", "\uf092": "github", "\uf08c": "linkedin", "\uf0e1": "linkedin"}
_SCANNED = (
    "This CV is a scan, so its template is a best effort: fonts are guessed, and icons and the "
    "photo's place are lost. Check the tags, or learn from the PDF it was printed from."
)


@dataclass(slots=True)
class _SamplePage:
    page: Page
    pixels: PageImage
    letters: list[Letter] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)
    networks: dict[Mark, str] = field(default_factory=dict)
    photo: Photo | None = None


def read_sample(path: Path, page: int | None, options: Options) -> SampleCv:
    """Of one page, or of all."""
    if detect_type(path) == "text":
        raise UnsupportedTypeError("This is plain text, which has no design. Give the CV as a PDF.")
    check_size(path.stat().st_size, "CV")
    with open_pages(path, options) as source:
        numbers = _page_numbers(source, page)
        sample = SampleCv(*source.size(numbers[0]), first_page=numbers[0])
        for number in numbers:
            if max(source.size(number)) > _LONGEST_SIDE and detect_type(path) == "pdf":
                raise TemplateError(f"Page {number} is larger than A2. Print the CV to A4.")
            found = _read_digital(source, number) or _read_scan(source, number, sample, options)
            if found.page.words or sample.segments:
                _add(sample, found, number - sample.first_page)
            else:  # a blank page before the CV
                sample.first_page += 1
    if not sample.front:
        raise TemplateError(f"Page {numbers[0]} has no text to learn from. Choose another page.")
    sample.segments = in_order(sample.segments)
    for number, token in enumerate(t for segment in sample.segments for t in segment.tokens):
        token.number = number
    return sample


def _page_numbers(source: PagedFile, page: int | None) -> range:
    if page and page > source.page_count:
        raise TemplateError(f"There is no page {page}: the last is {source.page_count}.")
    if not page and source.page_count > MOST_PAGES:
        raise TemplateError(
            f"The file has {source.page_count} pages, and the limit for a CV is {MOST_PAGES}. "
            "Name the page to learn from, or split the file."
        )
    return range(page, page + 1) if page else range(1, source.page_count + 1)


def _read_digital(source: PagedFile, number: int) -> _SamplePage | None:
    if not isinstance(source, PdfiumFile):
        return None
    page = source.read_layers(number).page
    _check_length(page)
    if len(page.words) < _FEWEST_WORDS or 2 * len(suspect_words(page.words)) > len(page.words):
        return None
    with source.appearance(number) as appearance:
        pixels = PageImage(appearance.render(page.box, _SCALE), _SCALE)
        found = _SamplePage(page, pixels, read_letters(appearance))
        icons = []
        for letter in icons_among(found.letters)[:_MOST_ICONS]:
            box = letter.ink.grown(0.03 * letter.ink.height)
            image = appearance.render(box, _ICON_PIXELS / max(box.width, box.height))
            if icon := trace(image, box, letter.color):
                icons.append(icon)
                found.networks[icon] = _NETWORKS.get(letter.text, "")
        marks, found.photo = read_graphics(appearance, [word.box for word in page.words])
        found.marks = marks + icons
    return found


def _read_scan(source: PagedFile, number: int, sample: SampleCv, options: Options) -> _SamplePage:
    size = source.size(number)
    scale = min(_SCALE, _MOST_SCAN_PIXELS / max(size))
    shown = source.render(number, scale)
    dark = [band for band in PageImage(shown, scale).bands() if scans.is_dark(band)]
    if dark:
        gray = scans.as_dark_on_light(shown, dark, scale)
        page = ScanReader(options).read(gray, Frame.as_shown(number, *size), [], None)
    else:
        page = source.read(number, captions_among)
    _check_length(page)
    pixels = PageImage(scans.straightened(shown, page, scale), scale)
    if number == sample.first_page:
        sample.width, sample.height = page.width, page.height
    if page.words and not sample.scanned:
        sample.scanned = True
        sample.warnings.append(_SCANNED)
    bands = [scans.to_the_edges(band, page.box) for band in pixels.bands()]
    return _SamplePage(page, pixels, marks=bands + scans.rules_of(page))


def _check_length(page: Page) -> None:
    if len(page.words) > _MOST_WORDS:
        raise TemplateError(
            f"Page {page.number} has more than {_MOST_WORDS:,} words, which is the limit for a CV."
        )


def _without_outlines(marks: list[Mark], lines: list[list[StyledToken]]) -> list[Mark]:
    """Browsers draw a made-up bold as shapes, and those spell the owner's words."""
    spans = [(box_of(line).grown(0.3 * line[0].font.size), line) for line in lines]

    def is_outline(box: Box) -> bool:
        return any(
            sum(max(0, token.box.overlap_x(box)) for token in line) > 0.6 * box.width
            for around, line in spans
            if box.share_inside(around) > 0.9
        )

    return [
        m for m in marks if len(m.path) <= _MOST_FRAME_STEPS or not m.fill or not is_outline(m.box)
    ]


def _add(sample: SampleCv, found: _SamplePage, index: int) -> None:
    styler = TokenStyler(found.page.words, found.letters)
    lines = group_lines(filter(None, map(styler.without_icons, found.page.words)))
    tokens = [[token for word in line.words for token in styler.tokens(word)] for line in lines]
    inks = {token: found.pixels.ink(token.box) for line in tokens for token in line}
    if not found.letters:
        scans.normalize_sizes(tokens)
    strokes = normalize_strokes({token: stroke for token, (_, stroke) in inks.items()})
    measured = {token: color for token, (color, _) in inks.items() if token.font.color == UNSEEN}
    scans.normalize_colors(measured, scanned=not found.letters)
    found.marks = _without_outlines(found.marks, tokens)
    mark_bold_words(tokens, strokes)
    down = index * sample.height
    for token in inks:
        token.box, token.baseline = token.box.moved(0, down), token.baseline + down
    moved = {mark: mark.moved(0, down) for mark in found.marks}
    marks = list(moved.values())
    sample.segments += find_segments(tokens, marks)
    sample.marks += marks
    sample.networks |= {moved[icon]: name for icon, name in found.networks.items()}
    if not index:
        sample.photo = found.photo
        sample.paragraphs = [block.box for block in group_blocks(lines, found.page.frame)]
