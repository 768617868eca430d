from __future__ import annotations

import click

from scripts.options import opened_library
from scripts.reporting import say
from store.display import counted, printable


@click.group()
def saved() -> None:
    """Keep searches, and see what is new in them.

    \b
    pagehound saved add "Pilots' bills" 'issuer:pilots total>0' --tag to-pay
    pagehound saved list
    """


@saved.command()
@click.argument("name")
@click.argument("query")
@click.option("--tag", metavar="TAG", help="Give this to each document that comes to match.")
def add(name: str, query: str, tag: str | None) -> None:
    """Save a search, and print its id. It needs every word."""
    from store.editing.saved_searches import SavedSearch, SavedSearches
    from store.search.request import Request

    with opened_library() as library:
        library.flush_all(seconds=0)
        wanted = SavedSearch.of(name, Request(printable(query)), tag)
        click.echo(SavedSearches(library).save(wanted).id)


@saved.command("list")
def list_searches() -> None:
    """Show each with its id, how many documents are new, and its feed."""
    from store.editing.saved_searches import SavedSearches

    with opened_library() as library:
        library.flush_all(seconds=0)
        kept = SavedSearches(library)
        for each in map(kept.described, kept.all()):
            new = "too large" if each["new"] is None else f"{each['new']} new"
            click.echo(f"{each['id']}\t{each['name']}\t{new}\t{library.settings.url}{each['feed']}")


@saved.command("open")
@click.argument("name")
def open_search(name: str) -> None:
    """Print the documents that are new in one, given by its name or id, and take them as seen."""
    from store.editing.saved_searches import SavedSearches
    from store.search.results import records_in_order

    with opened_library() as library:
        library.flush_all(seconds=0)
        kept = SavedSearches(library)
        new = kept.open(kept.find(name))
        for record in records_in_order(library, new):
            click.echo(f"{record.name}\t{library.settings.url}/documents/{record.id}")
    say(f"{counted(len(new), 'new document')}.")


@saved.command()
@click.argument("name")
def remove(name: str) -> None:
    """Remove one, given by its name or id."""
    from store.editing.saved_searches import SavedSearches

    with opened_library() as library:
        kept = SavedSearches(library)
        kept.remove(search := kept.find(name))
    say(f"{search.name} is removed.")
