from __future__ import annotations

from typing import TYPE_CHECKING

import click

from scripts.options import opened_library
from scripts.reporting import ProgressLine, say
from store.display import counted, printable

if TYPE_CHECKING:
    from store.library import Library


@click.command()
@click.option("--repair", is_flag=True, help="Repair what can be repaired.")
def check(repair: bool) -> None:
    """Compare the catalog, the index and the originals.

    \b
    pagehound check --repair
    """
    from jobs.maintenance.check import faults

    found = repairable = 0
    with opened_library() as library:
        for subject, text, fix in faults(library):
            if repair and fix:
                fix()
            # Programs read the first word of these lines, so it stays as it was released.
            click.echo(f"{'mended' if repair and fix else 'fault'}  {printable(subject)}: {text}")
            found, repairable = found + 1, repairable + bool(fix)
        unread = _finish(library) if repair and (repairable or not found) else 0
        documents = counted(sum(library.catalog.totals().documents.values()), "document")
    fixed = f", {repairable:,} repaired" if repair else f"; --repair fixes {repairable:,}"
    say(f"{documents}, {counted(found, 'fault')}{fixed if found else ''}.")
    raise SystemExit(1 if unread or found > repairable * repair else 0)


def _finish(library: Library) -> int:
    """Reads what is queued and brings the index up to date. Returns how many files failed."""
    from jobs.ingest.enqueue import QueuedFile
    from jobs.ingest.progress import Progress
    from jobs.ingest.run import IndexRun
    from store.catalog.records import State

    progress = Progress(library.catalog.totals().documents[State.QUEUED])
    queued = (QueuedFile(each.id, each.name) for each in library.all_records(State.QUEUED))
    failures = 0
    for outcome in IndexRun(library, progress).outcomes(queued, ProgressLine()):
        if outcome.label == "failed":
            click.echo(f"failed  {printable(outcome.name)}: {outcome.notes[0]}")
            failures += 1
    library.catalog.scrub()
    return failures
