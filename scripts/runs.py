"""Shows a run of `index`, `retry` or `reindex`, and ends the command with its exit code."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NoReturn

from scripts.reporting import ProgressLine, StatusLine, duration, say, say_about
from store.display import counted

if TYPE_CHECKING:
    from jobs.ingest.enqueue import Outcome, QueuedFile
    from store.catalog.records import Record
    from store.library import Library

# A folder can hold thousands of other files. `pagehound status --failed` lists them all.
SKIPPED_SHOWN = 10


def run_and_exit(library: Library, files: Iterator[QueuedFile | Outcome], count: int) -> NoReturn:
    from jobs.ingest.progress import Progress
    from jobs.ingest.run import IndexRun
    from jobs.ingest.tagging import tag_new_documents

    progress = Progress(count)
    counts: Counter[str] = Counter()
    failures = []
    for outcome in IndexRun(library, progress).outcomes(files, ProgressLine()):
        counts[outcome.label] += 1
        if outcome.label == "failed":
            failures.append(outcome)
        elif outcome.label != "skipped" or counts["skipped"] <= SKIPPED_SHOWN:
            for note in outcome.notes:
                say_about(
                    "warning" if outcome.label == "indexed" else "skipped", outcome.name, note
                )
    for outcome in failures:
        say_about("failed", outcome.name, outcome.notes[0])
    labels = "indexed", "unchanged", "failed", "skipped"
    say(
        f"{', '.join(f'{counts[label]:,} {label}' for label in labels)}; "
        f"{counted(progress.pages_done, 'page')} read in {duration(progress.seconds)}."
    )
    tag_new_documents(library)
    library.flush_all()
    compute_vectors(library)
    raise SystemExit(1 if failures else 0)


def compute_vectors(library: Library) -> None:
    """Of every document in the library that lacks them, if there are models."""
    from jobs.ingest.embedding import Embedder
    from jobs.ingest.run import OUTAGE_SECONDS

    embedder, started = Embedder(library), time.monotonic()
    with library.retry_policy.waiting(lambda seconds: seconds < OUTAGE_SECONDS):
        if not (total := embedder.waiting()):
            return
        say(f"Words are searchable. Computing vectors for {counted(total, 'document')}.")
        line = StatusLine()
        while embedder.advance():
            if line.is_due():
                line.show(f"{counted(embedder.waiting(), 'document')} left")
                library.retry_policy.run(lambda: library.flush(seconds=0))
        library.retry_policy.run(library.flush_all)
    say(f"Search by meaning is ready, after {duration(time.monotonic() - started)}.")


def read_again(library: Library, records: Sequence[Record], lang: str | None) -> NoReturn:
    from jobs.ingest import intake
    from jobs.ingest.enqueue import QueuedFile

    files = (
        QueuedFile(
            intake.retry(library, each, lang or each.lang), each.locations[0].path or each.name
        )
        for each in records
    )
    run_and_exit(library, files, len(records))


def rebuild_index(library: Library) -> NoReturn:
    from jobs.ingest.run import OUTAGE_SECONDS

    library.index_identity.rebuild()
    say("Building the index. If this is stopped, a worker or the next command finishes it.")
    with library.retry_policy.waiting(lambda seconds: seconds < OUTAGE_SECONDS):
        library.retry_policy.run(library.flush_all)
    say(f"The index is built, with {counted(library.catalog.totals().pages, 'page')}.")
    raise SystemExit(0)
