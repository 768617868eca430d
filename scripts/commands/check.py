from __future__ import annotations

from typing import TYPE_CHECKING

import click

from scripts.options import opened_library
from scripts.reporting import ProgressLine, say
from store.wording import counted, printable

if TYPE_CHECKING:
    from store.library import Library


@click.command()
@click.option("--repair", is_flag=True, help="Mend what can be mended.")
def check(repair: bool) -> None:
    """Compare the catalog, the index and the originals.

    \b
    pagehound check --repair
    """
    from jobs.upkeep.checking import faults

    found = mendable = 0
    with opened_library() as library:
        for subject, text, mend in faults(library):
            if repair and mend:
                mend()
            click.echo(f"{'mended' if repair and mend else 'fault'}  {printable(subject)}: {text}")
            found, mendable = found + 1, mendable + bool(mend)
        unread = _finish(library) if repair and (mendable or not found) else 0
        documents = counted(sum(library.catalog.totals().documents.values()), "document")
    mended = f", {mendable:,} mended" if repair else f"; --repair mends {mendable:,}"
    say(f"{documents}, {counted(found, 'fault')}{mended if found else ''}.")
    raise SystemExit(1 if unread or found > mendable * repair else 0)


def _finish(library: Library) -> int:
    """Reads what is queued and brings the index up to date. Returns how many files failed."""
    from jobs.entering import Wanted
    from jobs.indexing import Run
    from jobs.progress import Progress
    from store.catalog.records import State

    progress = Progress(library.catalog.totals().documents[State.QUEUED])
    queued = (Wanted(each.id, each.name) for each in library.all_records(State.QUEUED))
    failures = 0
    for outcome in Run(library, progress).outcomes(queued, ProgressLine()):
        if outcome.label == "failed":
            click.echo(f"failed  {printable(outcome.name)}: {outcome.notes[0]}")
            failures += 1
    library.catalog.scrub()
    return failures
