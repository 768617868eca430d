from __future__ import annotations

import click

from scripts.options import find_records, opened_library
from scripts.reporting import say
from store.display import counted, printable


@click.command()
@click.argument("documents", metavar="[DOCUMENT]...", nargs=-1)
def duplicates(documents: tuple[str, ...]) -> None:
    """List second scans and other versions, of some documents or of all.

    Each line has those that are alike, with tabs between them, in the order they were added.

    \b
    pagehound duplicates scans/
    """
    from store.search.duplicates import duplicates_of

    shown: set[str] = set()
    count = 0
    with opened_library() as library:
        library.flush_all(seconds=0)
        for record in find_records(library, documents) if documents else library.all_records():
            if record.id not in shown and (others := duplicates_of(library, record)):
                alike = sorted((record, *others), key=lambda each: each.number)
                shown.update(each.id for each in alike)
                count += 1
                click.echo("\t".join(printable(x.locations[0].path or x.name) for x in alike))
    say(f"{counted(count, 'set')} of near duplicates.")
