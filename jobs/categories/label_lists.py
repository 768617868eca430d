"""Reads a list of `path,category` as Excel or a text editor saves it."""

from __future__ import annotations

import operator
import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from indexer.errors import UnreadableFileError
from indexer.text.delimited import Rows, sniff
from jobs.ingest.discovery import absolute
from store.catalog.names import folded_name
from store.catalog.records import Record
from store.categories.labels import CategoryNames
from store.errors import RefusedError
from store.library import Library
from store.query.filter_values import category_key
from store.user_lists import check_size, is_workbook, plain_text, workbook_rows

# A sheet may have a title and a note or two above its header.
HEADER_WITHIN_ROWS = 10
_PATH_HEADERS = frozenset({"path", "file", "file path", "filepath", "file name", "filename"})
_CATEGORY_HEADERS = frozenset({"category", "label", "class"})
_FILE_NAME = re.compile(r"\.\w{2,4}$|[/\\]")
_REMEDY = "It needs two columns, `path` and `category`, saved as CSV or XLSX."


class Labelled(NamedTuple):
    path: str  # as written
    category: str


class LabelList(NamedTuple):
    rows: list[Labelled]
    warnings: list[str]


def read_labels(data: bytes) -> LabelList:
    """The header may be missing, and other columns may stand beside the two."""
    check_size(data)
    try:
        sheet, warning = _rows(data)
    except UnreadableFileError as error:
        raise RefusedError(str(error)) from error
    pairs = _pairs(sheet)
    category_names = CategoryNames()
    rows = [
        Labelled(path, name) for path, typed in pairs if (name := category_names.spelled(typed))
    ]
    if not rows:
        raise RefusedError(f"The list gives no file a category. {_REMEDY}")
    _refuse_contradictions(rows)
    blank = len(pairs) - len(rows)
    warnings = [warning, blank and f"Files without a category were passed over: {blank:,}."]
    return LabelList(list(dict.fromkeys(rows)), [each for each in warnings if each])


def file_of(written: str, folder: Path) -> Path | None:
    """A relative path starts from the list's folder, or else from the current one."""
    forms = (written, written.replace("\\", "/"))
    for form in (unicodedata.normalize(to, each) for each in forms for to in ("NFC", "NFD")):
        for path in (folder / os.path.expanduser(form), Path(form)):  # noqa: PTH111 (never raises)
            if os.path.isfile(path):  # noqa: PTH113 (nor does this)
                return absolute(path)
    return None


def records_of(library: Library, rows: Sequence[Labelled]) -> Iterator[Record | None]:
    """For each row its document. Of several rows for one, the closest has it, unless they tie."""
    closest = list(_closest(library, rows))
    claims: dict[str, dict[int, set[str]]] = defaultdict(lambda: defaultdict(set))
    for row, (record, likeness) in zip(rows, closest, strict=True):
        if record:
            claims[record.id][likeness].add(row.category)
    for record, likeness in closest:
        rivals = claims[record.id] if record else {}
        yield record if rivals and likeness == max(rivals) and len(rivals[likeness]) == 1 else None


def _closest(library: Library, rows: Sequence[Labelled]) -> Iterator[tuple[Record | None, int]]:
    """The one document whose path ends most like the row's, and by how many steps."""
    wanted = [_steps(row.path) for row in rows]
    names = {steps[0] for steps in wanted if steps}
    known: dict[str, list[tuple[list[str], Record]]] = defaultdict(list)
    for record in library.all_records():
        for each in record.locations:
            if folded_name(each.name) in names:
                steps = _steps(str(each.path or f"{each.folder}/{each.name}"))
                known[folded_name(each.name)].append((steps, record))
    for steps in wanted:
        by_likeness: dict[int, dict[str, Record]] = defaultdict(dict)
        for theirs, record in known[steps[0]] if steps else ():
            shared = sum(takewhile(bool, map(operator.eq, steps, theirs)))
            by_likeness[shared][record.id] = record
        likeness = max(by_likeness, default=0)
        best = list(by_likeness[likeness].values())
        yield best[0] if len(best) == 1 else None, likeness


def _steps(path: str) -> list[str]:
    """From the file's name upwards."""
    return [folded_name(each) for each in reversed(PurePosixPath(path.replace("\\", "/")).parts)]


def _rows(data: bytes) -> tuple[Rows, str | None]:
    if is_workbook(data):
        return workbook_rows(data), None
    text, warning = plain_text(data)
    if text is None:
        raise RefusedError(f"This is not a list of labels. {_REMEDY}")
    return sniff(text, _fit) or [], warning


def _fit(rows: Rows, separator: str) -> tuple[bool, int, int]:
    """A known header, then the most whole pairs, then the most paths that name a file."""
    pairs = _pairs(rows)
    named = sum(bool(_FILE_NAME.search(path)) for path, _ in pairs)
    return bool(_find_header(rows)), sum(map(all, pairs)), named


def _find_header(rows: Rows) -> tuple[int, int, int] | None:
    """Its row, and the columns of the path and the category."""
    for number, row in enumerate(rows[:HEADER_WITHIN_ROWS]):
        titles = [category_key(each.replace("_", " ")) for each in row]
        paths, categories = (
            [column for column, title in enumerate(titles) if title in known]
            for known in (_PATH_HEADERS, _CATEGORY_HEADERS)
        )
        if paths and categories:
            return number, paths[0], categories[0]
    return None


def _pairs(rows: Rows) -> list[tuple[str, str]]:
    rows = [[each.strip() for each in row] for row in rows if any(map(str.strip, row))]
    # A header in other words is known by naming no file.
    other_header = bool(rows[1:]) and not _FILE_NAME.search(rows[0][0])
    header, path, category = _find_header(rows) or (other_header - 1, 0, 1)
    padded = (row + [""] * max(path, category) for row in rows[header + 1 :])
    return [(row[path], row[category]) for row in padded if row[path]]


def _refuse_contradictions(rows: list[Labelled]) -> None:
    seen: dict[str, str] = {}
    for path, category in rows:
        if seen.setdefault(path, category) != category:
            raise RefusedError(
                f"The list calls {path} both {seen[path]} and {category}. Delete one of the rows."
            )
