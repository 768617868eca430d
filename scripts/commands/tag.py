from __future__ import annotations

import click

from scripts.access import audit
from scripts.options import find_records, opened_library
from scripts.reporting import say
from store.display import counted


@click.command()
@click.argument("name", metavar="[TAG]", required=False)
@click.argument("documents", metavar="[DOCUMENT]...", nargs=-1)
@click.option("--query", metavar="QUERY", help="All the documents that have every word of this.")
@click.option("--remove", is_flag=True, help="Take the tag away.")
@click.option("--undo", is_flag=True, help="Undo the latest tagging.")
def tag(
    name: str | None, documents: tuple[str, ...], query: str | None, remove: bool, undo: bool
) -> None:
    """Tag documents. With no arguments, list the tags.

    A DOCUMENT is a path, a folder, a file's name or an id.

    \b
    pagehound tag paid invoices/2024
    pagehound tag harbour --query 'issuer:pilots after:2020'
    """
    from store.editing import tags
    from store.search.request import Request

    if name is not None and (undo or bool(documents) == bool(query)):
        raise click.UsageError("Give a TAG and either its documents or --query; or only --undo.")
    if name is None and (query or remove):
        raise click.UsageError("Name the tag.")
    with opened_library() as library:
        library.flush_all(seconds=0)
        if undo:
            done = tags.undo_tagging(library)
        elif name is None:
            for each, count in tags.known_tags(library).items():
                click.echo(f"{count}\t{each}")
            return
        else:
            ids = [record.id for record in find_records(library, documents)]
            ids = tags.found_for_tagging(library, Request(query)) if query else ids
            done = tags.tag_documents(library, name, ids, remove)
        audit(library, "edit", f"(tag) {' '.join(done.documents)}")
        library.flush_all()
    what = f"{'lost' if done.removed else 'got'} the tag {done.tag}"
    say(
        f"{counted(len(done.documents), 'document')} {what}."
        + " `pagehound tag --undo` undoes that." * bool(done.undo)
    )
