from __future__ import annotations

import json

import click

from scripts.options import opened_library
from store.display import counted, printable


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print the API's answer.")
@click.option("--failed", is_flag=True, help="List each failed or skipped file with the reason.")
def status(as_json: bool, failed: bool) -> None:
    """Count the documents in each state.

    \b
    pagehound status --failed
    """
    from store.catalog.records import State
    from store.record_json import record_json, status_json

    with opened_library() as library:
        answer = status_json(library)
        refused = library.all_records(State.FAILED, State.SKIPPED) if failed else ()
        if as_json:
            listed = {"failures": list(map(record_json, refused))} if failed else {}
            click.echo(json.dumps(answer | listed, ensure_ascii=False))
            return
        place = library.catalog.describe() if library.settings.mongodb_url else None
        click.echo(f"Library in {place or printable(library.settings.data)}")
        click.echo(", ".join(f"{count:,} {state}" for state, count in answer["documents"].items()))
        click.echo(
            f"{counted(answer['pages'], 'page')} with "
            f"{answer['units']:,} sentences, rows, tables and figures"
        )
        if waiting := answer["vectors"]["waiting"]:
            click.echo(f"{counted(waiting, 'document')} waiting for vectors, to search by meaning")
        if answer["erasure"]:
            click.echo(
                "Removed text is being erased from the index's files. "
                "If no server or worker runs, `pagehound check --repair` finishes that."
            )
        for each in map(record_json, refused):
            name = next(iter(each["paths"]), each["name"])
            click.echo(f"{each['status']}  {name}: {printable(each['reason'])}")
