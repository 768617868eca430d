from __future__ import annotations

import click

from scripts.options import find_records, opened_library
from scripts.reporting import say
from store.erasure import FEW_ENTRIES
from store.wording import counted


@click.command()
@click.argument("documents", metavar="DOCUMENT...", nargs=-1, required=True)
def remove(documents: tuple[str, ...]) -> None:
    """Take documents out of the library. Files in your folders stay.

    A DOCUMENT is a path, a folder, a file's name or an id.

    \b
    pagehound remove drafts/ old-report.pdf
    """
    with opened_library() as library:
        records = find_records(library, documents)
        library.take_out(record.id for record in records)
        if library.catalog.totals().units > FEW_ENTRIES:
            say("Erasing the text from the index's files, which may take a while.")
        library.settle_all()
    say(f"{counted(len(records), 'document')} removed.")
