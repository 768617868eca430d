from __future__ import annotations

import click

from scripts.options import find_records, lang_option, opened_library, workers_option
from scripts.runs import read_again


@click.command()
@click.argument("documents", metavar="[DOCUMENT]...", nargs=-1)
@workers_option
@lang_option
def retry(documents: tuple[str, ...], workers: int | None, lang: str | None) -> None:
    """Read documents again: those named, or all that failed.

    A DOCUMENT is a path, a folder, a file's name or an id.

    \b
    pagehound retry scans/ugovor.tif --lang srp
    """
    from store.catalog.records import State

    with opened_library(workers, lang) as library:
        named = find_records(library, documents)
        read_again(library, named or list(library.all_records(State.FAILED)), lang)
