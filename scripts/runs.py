"""Shows a run of `index`, `retry` or `reindex`, and ends the command with its exit code."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NoReturn

from scripts.reporting import ProgressLine, duration, say, say_about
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
    raise SystemExit(1 if failures else 0)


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
