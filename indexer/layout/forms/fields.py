"""A page's fields, each with all the lines of its label and of its value."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

from indexer.layout.cues import is_finished, is_hyphenated, is_wordy, starts_lower
from indexer.layout.forms.labels import has_colon, is_usual_label
from indexer.layout.forms.pairing import next_in_column, next_in_row, pair_phrases
from indexer.layout.forms.phrases import Phrase, cut_phrases
from indexer.layout.stacks import stack_lines
from indexer.model.layout import Line, same_size
from indexer.model.page import Page, Word
from indexer.model.table_region import TableRegion
from indexer.text.bullets import CHECK_BOXES
from indexer.text.numbers import is_number

# Lengths are in ems.
_LINE_GAP = 0.75  # of white between two lines of one label or value
_RULED_LINE_GAP = 1.4  # lines to write on stand further apart
_FLUSH = 1.0
_OPTION_GAP = 8.0
_HEADING_SIZE = 1.4  # to the page's usual type
_LONGEST_VALUE = 30  # words; more are a paragraph under a heading
_PROSE_WORDS = 4
# A page with this many words in paragraphs, and this share of its words, is no form.
_PAGE_OF_PROSE = 150
_PROSE_SHARE = 0.55
# A table is a misread form if it tears apart or boxes up fields with this share of its words.
_TORN_SHARE = 0.4
# Accounts have headings that end in a colon too. A form seldom has so many numbers in one column.
_FEWEST_FIGURES, _FIGURES_SHARE = 5, 0.7


@dataclass(slots=True, eq=False)
class Field:
    label: list[Line]
    value: list[Line]
    is_written_in: bool = False  # on a rule of its own, or in a PDF's own field

    @property
    def lines(self) -> list[Line]:
        return self.label + self.value

    @property
    def words(self) -> list[Word]:
        return [word for line in self.lines for word in line.words]


def find_fields(page: Page, lines: list[Line]) -> list[Field]:
    """A check box with its text is a field too, with or without a label."""
    if not lines or lines[0].is_plain or not _may_have_fields(lines):
        return []
    largest = _HEADING_SIZE * sorted(line.size for line in lines)[len(lines) // 2]
    runs = _runs(lines)
    flowing = sum(len(line.words) for run in runs for line in run)
    amid_prose = flowing > max(
        _PAGE_OF_PROSE, _PROSE_SHARE * sum(len(each.words) for each in lines)
    )
    prose = {
        line
        for run in runs
        if amid_prose or (len(run) > 2 and sum(len(each.words) for each in run) > _LONGEST_VALUE)
        for line in run
        if not any(word.field or word.text in CHECK_BOXES for word in line.words)
    }
    loose = [line for line in lines if line not in prose and (line.size < largest or line.is_ocr)]
    phrases = cut_phrases(page, loose)
    pairs = pair_phrases(phrases, amid_prose=amid_prose)
    free = set(phrases).difference(*(pair[1:] for pair in pairs))
    fields = []
    for _, label, value in sorted(pairs, key=lambda pair: pair.value.box.top):
        field = Field(
            _label_lines(label, phrases, free),
            _value_lines(label, value, phrases, free),
            value.is_filled_in or (value.blank is not None and label.blank is None),
        )
        if value.is_filled_in or not _runs_into(field, prose):
            fields.append(field)
    fields += [Field([], [each.line]) for each in phrases if each in free and each.is_option]
    return fields


def may_be_form(table: TableRegion) -> bool:
    return not (table.caption or _has_a_column_of_figures(table))


def is_misread_form(table: TableRegion, fields: list[Field]) -> bool:
    """Labels and values line up as cells do, but then the rows and columns cut through them."""
    if not fields or not may_be_form(table):
        return False
    cells = {word: cell for cell in table.cells for word in cell.words}
    torn = 0
    for field in fields:
        words = [word for word in field.words if word in cells]
        parts = {cells[word] for word in words}
        is_torn = len(parts) > 2 or len(words) < len(field.words) or len({c.row for c in parts}) > 1
        if len(parts) == 1 and field.label and not is_torn:
            # Boxes that each hold a label and its value make no rows.
            torn += len(words) * (len(words) == len(next(iter(parts)).words))
        elif field.is_written_in and not all(is_number(word.text) for word in field.value[0].words):
            # Its first field would become the names of the columns.
            torn += len(words) * (is_torn or table.column_count == 2)
        elif is_torn and (has_colon(field.lines[0].text) or not table.header_is_marked):
            torn += len(words)
    filled = {word for field in fields for word in field.words}
    for cell, after in pairwise(table.cells):
        if has_colon(cell.text) and after.row == cell.row and not has_colon(after.text):
            # A pair that only the table keeps together counts against giving it up.
            torn -= sum(word not in filled for word in cell.words + after.words)
    return torn > _TORN_SHARE * len(cells)


def _has_a_column_of_figures(table: TableRegion) -> bool:
    columns = [
        [c.text for c in table.cells if c.col == col] for col in range(1, table.column_count)
    ]
    if table.header_is_marked and table.column_count > 2:
        # A short table has too few figures in any one column. A dash stands for a figure.
        body = [c.text for c in table.cells if c.col and not c.header]
        columns.append([text for text in body if any(map(str.isalnum, text))])
    return any(
        sum(map(is_number, texts)) >= max(_FEWEST_FIGURES, _FIGURES_SHARE * len(texts))
        for texts in columns
    )


def _may_have_fields(lines: list[Line]) -> bool:
    """Most pages are prose, and are spared the search."""
    labels = 0
    for line in lines:
        if line.words[-1].field or not CHECK_BOXES.isdisjoint(line.text):
            return True
        if line.text[0].islower():
            continue
        if line.text[-1] in ":：" and len(line.words) <= 6:
            return True
        labels += ": " in line.text[:40] or (len(line.words) <= 5 and is_usual_label(line.text))
    return labels >= 3


def _runs(lines: list[Line]) -> list[list[Line]]:
    """Of lines that each carry on from the one before."""
    runs: list[list[Line]] = []
    for stack in stack_lines(lines):
        runs.append(stack[:1])
        for line in stack[1:]:
            if not _carries_on(runs[-1][-1], line):
                runs.append([])
            runs[-1].append(line)
    return [run for run in runs if len(run) > 1]


def _carries_on(before: Line, line: Line) -> bool:
    is_full = before.box.right > line.box.right - 6 * line.size and is_wordy(before, _PROSE_WORDS)
    opens_field = any(has_colon(word.text) for word in line.words[:3]) and not starts_lower(line)
    return is_full and not opens_field and not (has_colon(before.text) and before.text.isupper())


def _runs_into(field: Field, prose: set[Line]) -> bool:
    """Whether its value is only the start of a paragraph."""
    last = field.value[-1]
    return not is_finished(last) and any(
        0 < line.baseline - last.baseline < 1.7 * last.size
        and line.box.overlap_x(last.box) > 0
        and starts_lower(line)
        for line in prose
    )


def _label_lines(label: Phrase, phrases: list[Phrase], free: set[Phrase]) -> list[Line]:
    """With the line or two above that it wraps from."""
    found = [label]
    while len(found) < 3 and (above := next_in_column(found[0], phrases, -1)) in free:
        assert above
        first, em = found[0], label.line.size
        is_close = first.box.top - above.box.bottom < _LINE_GAP * em
        is_flush = abs(above.box.left - first.box.left) < _FLUSH * em
        wraps = starts_lower(first.line) or (above.line.text + first.line.text).isupper()
        beside = next_in_row(above, phrases)
        is_alone = beside is None or beside.box.overlap_y(label.box) > 0
        is_open = above.could_be_label and not (above.has_colon or is_finished(above.line))
        if not (is_close and is_flush and wraps and is_alone and is_open and label.has_colon):
            break
        if not same_size(above.line, first.line) or above.box.width > 2.5 * label.box.width:
            break
        free.remove(above)
        found.insert(0, above)
    return [phrase.line for phrase in found]


def _value_lines(
    label: Phrase, value: Phrase, phrases: list[Phrase], free: set[Phrase]
) -> list[Line]:
    if value.is_filled_in:
        own = value.line.words[0].field
        found = [p for p in phrases if p is value or (p in free and p.line.words[0].field == own)]
        free.difference_update(found)
        return [phrase.line for phrase in found]
    found, first = [], value
    while True:
        found.append(first)
        while (after := next_in_row(found[-1], phrases)) in free and after:
            if not _goes_on_in_row(found[-1], after):
                break
            free.remove(after)
            found.append(after)
        below = next_in_column(first, phrases, 1)
        if below is None or below not in free or not _goes_on_below(label, first, below, phrases):
            return [phrase.line for phrase in found]
        free.remove(first := below)


def _goes_on_in_row(last: Phrase, after: Phrase) -> bool:
    gap = (after.box.left - last.box.right) / last.line.size
    if last.is_option or after.is_option:
        return last.is_option and after.is_option and gap < _OPTION_GAP
    on_one_rule = last.blank is not None and last.blank == after.blank
    return not (after.has_colon or after.is_usual_label) and gap < (6 if on_one_rule else 2)


def _goes_on_below(label: Phrase, last: Phrase, below: Phrase, phrases: list[Phrase]) -> bool:
    em = last.line.size
    if below.has_colon or below.follows_colon or below.is_filled_in:
        return False
    if below.box.top - last.box.bottom > (_RULED_LINE_GAP if below.blank else _LINE_GAP) * em:
        return False
    if last.is_option != below.is_option or not same_size(last.line, below.line):
        return False
    if starts_lower(below.line) or is_hyphenated(last.line):
        return True
    # Anything under the label, level with this line, starts the next field.
    under = next_in_column(label, phrases, 1)
    if under and under is not below and under.box.overlap_y(below.box) > 0.3 * em:
        return False
    if abs(below.box.left - last.box.left) < _FLUSH * em:
        return not below.is_usual_label and below.line.bold <= last.line.bold
    # A value that starts after its label wraps to the label's own margin.
    wraps = is_wordy(last.line, _PROSE_WORDS) and last.box.right > below.box.right - 2 * em
    return last.follows_colon and wraps and not is_finished(last.line) and not below.is_usual_label
