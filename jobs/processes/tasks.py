"""The steps of reading a file. They run in a disposable process, and load the indexer there."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from indexer.errors import LimitError, UnsupportedTypeError
from indexer.model.document import Document
from indexer.options import Options
from indexer.readers.registry import FILE_TYPES, detect_type
from store.settings import MEGABYTE

if TYPE_CHECKING:
    from indexer.model.page_layout import PageLayout

# Turns a Document into whatever the caller wants back, while still in the process that read it.
Finisher = Callable[[Path, Document, "Sequence[PageLayout]"], object]


@dataclass(frozen=True, slots=True, eq=False)
class Job:
    path: Path
    name: str
    options: Options
    finish: Finisher
    skip_types: tuple[str, ...] = ()
    unpack_to: Path | None = None  # a folder to be made for its inner files, if they are wanted
    depth: int = 0  # how many files hold this one


@dataclass(frozen=True, slots=True)
class FileOpened:
    page_count: int
    survey: bytes  # pickled, so that the parent need not load the indexer to hold it
    may_have_inner_files: bool = False


@dataclass(frozen=True, slots=True)
class PageRead:
    pass


@dataclass(frozen=True, slots=True)
class PictureRead:
    """Only shows that the process is not hung."""


@dataclass(frozen=True, slots=True)
class Finished:
    result: object


def check_file(
    path: Path, max_file_mb: int, name: str | None = None, skip_types: Sequence[str] = ()
) -> str:
    """Refuses what can be refused at sight, and gives the type of the rest."""
    file_type = detect_type(path, name)
    if file_type in skip_types:
        raise left_out(file_type)
    check_size(path.stat().st_size, max_file_mb)
    return file_type


def left_out(file_type: str) -> UnsupportedTypeError:
    return UnsupportedTypeError(
        f"{FILE_TYPES[file_type].label} files are left out. To have them read, take {file_type} "
        "out of PAGEHOUND_SKIP_TYPES."
    )


def check_size(size: int, max_file_mb: int, is_whole: bool = True) -> None:
    if size > max_file_mb * MEGABYTE:
        megabytes = f"{size / MEGABYTE:,.0f}" if is_whole else f"more than {max_file_mb:,}"
        raise LimitError(
            f"The file has {megabytes} MB, and the limit is {max_file_mb:,} MB. "
            "Split it, or raise PAGEHOUND_MAX_FILE_MB."
        )


def read_file(job: Job, max_file_mb: int, share_above: int, share_scans: bool) -> Iterator[object]:
    """Reads a short file whole. A slower one is only surveyed, to be shared out by the caller."""
    from indexer import pipeline

    file_type = check_file(job.path, max_file_mb, job.name, job.skip_types)
    if FILE_TYPES[file_type].structured:
        yield from _read_structured(job, file_type)
        return
    survey = pipeline.survey(job.path, job.options, name=job.name)
    yield FileOpened(survey.page_count, pickle.dumps(survey), bool(FILE_TYPES[file_type].unpacker))
    if survey.page_count > share_above or (
        share_scans
        and survey.page_count > 1
        and pipeline.is_scanned(job.path, job.options, name=job.name)
    ):
        return
    layouts = []
    numbers = range(1, survey.page_count + 1)
    for layout in pipeline.read_pages(job.path, numbers, job.options, name=job.name):
        layouts.append(layout)
        yield PageRead()
    yield Finished(job.finish(job.path, pipeline.assemble(job.name, survey, layouts), layouts))


def _read_structured(job: Job, file_type: str) -> Iterator[object]:
    """Its pages are told of only once all are read, so that the caller never shares them out."""
    from indexer.structured.reading import StructuredFile

    file = StructuredFile.read(job.path, file_type, job.options, job.name)
    yield from (PictureRead() for _ in file.read_pictures())
    yield FileOpened(len(file.document.pages), b"", bool(FILE_TYPES[file_type].unpacker))
    yield from (PageRead() for _ in file.document.pages)
    yield Finished(job.finish(job.path, file.with_facts(), ()))


def read_range(job: Job, numbers: range, spool: Path) -> Iterator[object]:
    """Leaves each page in the spool, so that a crash costs only the page it happens on."""
    from indexer import pipeline
    from indexer.model.spill import spill

    layouts = pipeline.read_pages(job.path, numbers, job.options, name=job.name)
    for number, layout in zip(numbers, layouts, strict=True):
        spill(layout, spool / str(number))
        yield PageRead()


def join_pages(
    job: Job, surveyed: FileOpened, spool: Path, lost: dict[int, str]
) -> Iterator[object]:
    from indexer import pipeline
    from indexer.model.spill import load_spilled

    survey = pickle.loads(surveyed.survey)
    layouts = [
        pipeline.unreadable_page(number, f"reading it {lost[number]}")
        if number in lost
        else load_spilled(spool / str(number))
        for number in range(1, surveyed.page_count + 1)
    ]
    document = pipeline.assemble(job.name, survey, layouts)
    if not job.options.keep_rejected:  # only an overlay needs them, and they are half of the memory
        layouts.clear()
    yield Finished(job.finish(job.path, document, layouts))
