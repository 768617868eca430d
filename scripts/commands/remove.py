from __future__ import annotations

import click

from scripts.options import find_records, opened_library
from scripts.reporting import say
from store.wording import counted


@click.command()
@click.argument("documents", metavar="DOCUMENT...", nargs=-1, required=True)
@click.option("--erase-now", is_flag=True, help="Wipe it from a large index's files at once.")
def remove(documents: tuple[str, ...], erase_now: bool) -> None:
    """Take documents out of the library. Files in your folders stay.

    A DOCUMENT is a path, a folder, a file's name or an id.

    \b
    pagehound remove drafts/ old-report.pdf
    """
    with opened_library() as library:
        records = find_records(library, documents)
        for record in records:
            library.catalog.remove(record.id)
        library.settle_all()
        library.erase_removed(None, erase_now)
    say(f"{counted(len(records), 'document')} removed.")
