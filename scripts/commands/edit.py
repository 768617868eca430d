from __future__ import annotations

import json
from typing import Any

import click

from indexer.model.document import FACT_NAMES
from scripts.access import audit
from scripts.options import find_records, opened_library


@click.command()
@click.argument("document", metavar="DOCUMENT")
@click.option("--title", metavar="TEXT", help="Its title.")
@click.option("--date", metavar="DAY", help="The day it was issued, such as 2024-03-31.")
@click.option("--issuer", metavar="NAME", help="Who issued it. Empty says that there is none.")
@click.option("--number", metavar="TEXT", help="Its number.")
@click.option("--total", metavar="AMOUNT", help="Its total, such as 1234.50.")
@click.option("--currency", metavar="CODE", help="Its currency, such as EUR.")
@click.option("--note", metavar="TEXT", help="A note, which is searched too.")
@click.option(
    "--reset",
    multiple=True,
    type=click.Choice(["title", *FACT_NAMES, "note", "tags"]),
    help="Give back what pagehound read. May be repeated.",
)
def edit(document: str, reset: tuple[str, ...], **given: str | None) -> None:
    """Correct a document's title and facts, or add a note. Prints what it then has, as JSON.

    A DOCUMENT is a path, a file's name or an id.

    \b
    pagehound edit scan-0042.pdf --title "Lease of the boat shed" --date 2019-04-01
    """
    from store.editing.changes import edit_document
    from store.record_json import record_json

    typed: dict[str, Any] = dict.fromkeys(reset) | {k: v for k, v in given.items() if v is not None}
    typed["facts"] = {name: typed.pop(name) for name in FACT_NAMES if name in typed}
    with opened_library() as library:
        record, *others = find_records(library, [document])
        if others:
            raise click.UsageError("That is a folder of several documents. Name one of them.")
        edit_document(library, record, typed)
        audit(library, "edit", f"{record.name} {record.id}")
        click.echo(json.dumps(record_json(library.record(record.id)), ensure_ascii=False, indent=2))
