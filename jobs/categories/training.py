"""Learns categories from a library's labels, or from labelled files."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from indexer.categories.examples import Example, check_counts, pages_to_learn_from, share_of_each
from indexer.errors import CategoryError, ExtractionError
from indexer.model.document import Document
from indexer.model.serialization import Json
from jobs.ingest.progress import Progress
from jobs.processes.messages import Failed, Lost
from jobs.processes.process import Process
from jobs.processes.scheduler import Scheduler
from jobs.processes.tasks import Job
from store.catalog.extractions import HEAD, LOOKS, part_name, unpack
from store.catalog.records import Record
from store.categories.assignment import LABEL, CategoryAssignment
from store.categories.labels import CategoryNames
from store.display import printable
from store.errors import ConflictError, DamagedError, NotFoundError, StoreError, UnavailableError
from store.library import Library
from store.settings import Settings

if TYPE_CHECKING:
    from indexer.categories.model import CategoryModel

# Far more than the largest training takes.
TRAINING_SECONDS = 600


def train(library: Library) -> CategoryModel:
    """From the stored extractions. The library keeps the model, and guesses everything again."""
    category_names = CategoryNames.of(library)
    labelled = [each for each in library.all_records(labelled=True) if each.summary]
    random.Random(0).shuffle(labelled)
    counts = Counter(name for each in labelled for name in _categories(each, category_names))
    room = dict.fromkeys(counts, share_of_each(len(counts)))
    examples: list[Example] = []
    for record in labelled:
        pages = {n: name for n, name in _labelled_pages(record, category_names) if room[name] > 0}
        examples += _stored_examples(library, record, pages) if pages else []
        for name in pages.values():
            room[name] -= 1
    library.models.save(model := _learn(examples))
    return model


def train_apart(library: Library) -> Json:
    """In a process of its own, so that the server stays small. Returns the report."""
    library.require_full_access()
    with closing(Process(library.settings.worker_memory_mb)) as process:
        result, end = process.run(partial(_train_there, library.settings), TRAINING_SECONDS)
    match end:
        case Failed(failure):
            raise failure
        case Lost(reason) if result is None:
            raise UnavailableError(f"Training {reason}. Run `pagehound train` instead.")
    if isinstance(result, StoreError):
        raise result
    return cast(Json, result)


def train_on_files(
    labels: Mapping[Path, str],
    settings: Settings,
    lang: str | None,
    show: Callable[[Progress], None],
    on_failure: Callable[[Path, ExtractionError], None],
) -> CategoryModel:
    """Reads the files, with no library."""
    try:
        check_counts(Counter(labels.values()))  # before the wait for OCR
    except CategoryError as error:
        raise ConflictError(str(error)) from error
    options, progress = settings.indexer_options(lang), Progress(len(labels))
    jobs = (
        Job(path, printable(path.name), options, partial(_file_examples, category))
        for path, category in labels.items()
    )
    read: dict[Path, list[Example]] = {}
    with closing(Scheduler(settings)) as reader:
        for ended in reader.read_all(jobs):
            for reading in ended:
                if reading.error:
                    on_failure(reading.job.path, reading.error)
                read[reading.job.path] = cast(list[Example], reading.result or [])
            progress.files_done += len(ended)
            progress.update(ended, reader.readings)
            show(progress)
    return _learn([example for path in labels for example in read[path]])


def _train_there(settings: Settings) -> Iterator[object]:
    try:
        with closing(Library.open(settings)) as library:
            report = train(library).report
    except StoreError as error:
        yield error
    else:
        yield report


def _learn(examples: list[Example]) -> CategoryModel:
    from indexer.categories.learning import learn

    try:
        return learn(examples)
    except CategoryError as error:
        raise ConflictError(str(error)) from error


def _categories(record: Record, category_names: CategoryNames) -> set[str]:
    return {name for _, name in _labelled_pages(record, category_names)}


def _labelled_pages(record: Record, category_names: CategoryNames) -> Iterator[tuple[int, str]]:
    """Every page with a label of its own, and a few of those that share their document's."""
    assignment, count = CategoryAssignment(record), record.summary.pages if record.summary else 0
    numbers = {*assignment.pages_with_own_label()}
    numbers.update(pages_to_learn_from(count) if LABEL in record.labels else ())
    for number in sorted(numbers):
        if number <= count and (name := category_names.spelled(assignment.label_of_page(number))):
            yield number, name


def _stored_examples(library: Library, record: Record, pages: dict[int, str]) -> list[Example]:
    # A paragraph that runs onto a page is stored with the page before.
    wanted = {part_name(max(1, number - back)) for number in pages for back in (0, 1)}
    try:
        parts = library.catalog.parts(record.id, {HEAD, LOOKS, *wanted})
        return _examples(record.id, unpack(parts).document, pages) if HEAD in parts else []
    except (DamagedError, NotFoundError):
        return []  # `check` reports it


def _file_examples(
    category: str, path: Path, document: Document, layouts: Sequence[object]
) -> list[Example]:
    pages = dict.fromkeys(pages_to_learn_from(len(document.pages)), category)
    return _examples(str(path), document, pages)


def _examples(key: str, document: Document, pages: dict[int, str]) -> list[Example]:
    from indexer.categories.features import describe

    described = describe(document, list(pages))
    return [Example(key, name, page) for name, page in zip(pages.values(), described, strict=True)]
