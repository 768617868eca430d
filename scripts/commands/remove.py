from __future__ import annotations

import click

from scripts.access import audit
from scripts.options import find_records, opened_library
from scripts.reporting import say
from store.display import counted
from store.index.erasure import FEW_ENTRIES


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
        library.remove_from_catalog(record.id for record in records)
        audit(library, "removal", " ".join(f"{each.name} {each.id}" for each in records))
        if library.catalog.totals().units > FEW_ENTRIES:
            say("Erasing the text from the index's files, which may take a while.")
        library.flush_all()
    say(f"{counted(len(records), 'document')} removed.")
