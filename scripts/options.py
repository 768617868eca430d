"""The arguments that several commands share."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from store.catalog.records import Record
    from store.library import Library
    from store.settings import Settings

paths_argument = click.argument(
    "paths",
    metavar="PATH...",
    nargs=-1,
    required=True,
    type=click.Path(exists=True, readable=False, path_type=Path),
)
folders_argument = click.argument(
    "folders", metavar="[FOLDER]...", nargs=-1, type=click.Path(readable=False, path_type=Path)
)
workers_option = click.option(
    "--workers",
    metavar="N",
    type=click.IntRange(min=1),
    help="Processes that read files. By default one for each core.",
)
lang_option = click.option(
    "--lang",
    metavar="L",
    help="Read scans in this language, such as tur or srp+eng. By default it is detected.",
)


def load_settings(workers: int | None = None, lang: str | None = None) -> Settings:
    """Refuses a language that is not installed now, rather than once for every scan."""
    from indexer.errors import OcrUnavailableError
    from store.settings import Settings

    settings = Settings.load()
    if lang:
        from indexer.ocr.languages import check_language

        try:
            check_language(settings.indexer_options(lang))
        except OcrUnavailableError as error:
            raise click.BadParameter(str(error), param_hint="--lang") from error
    return replace(settings, workers=workers) if workers else settings


@contextmanager
def opened_library(workers: int | None = None, lang: str | None = None) -> Iterator[Library]:
    from store.library import Library

    with closing(Library.open(load_settings(workers, lang))) as library:
        yield library


def check_folders(library: Library, folders: Iterable[Path]) -> None:
    """One that was watched before may only be unmounted, and is waited for."""
    from jobs.ingest.discovery import absolute
    from jobs.watch.mounts import Mounts
    from store.display import printable

    for folder in folders:
        if not (os.path.lexists(folder) or Mounts(library).knows(absolute(folder))):
            raise click.UsageError(f"There is no folder {printable(folder)}. Check its name.")


def find_records(library: Library, names: Iterable[str]) -> list[Record]:
    """Documents by id, by the path of their file or folder, or by a name that only one has."""
    found = {record.id: record for name in names for record in _named(library, name)}
    return list(found.values())


def _named(library: Library, name: str) -> list[Record]:
    from jobs.ingest.discovery import absolute
    from store.display import printable

    path, shown = absolute(Path(name)), printable(name)
    seen = library.catalog.file_state(path)
    if exact := library.catalog.records([seen.document_id or ""] if seen else [shown]):
        return list(exact.values())
    inside, called = [], []
    for record in library.all_records():
        if name and any(each.path and path in each.path.parents for each in record.locations):
            inside.append(record)
        elif any(each.name == shown for each in record.locations):
            called.append(record)
    if not inside and len(called) > 1:
        ids = ", ".join(record.id for record in called)
        raise click.UsageError(
            f"Several documents are called {shown}. Give a path, or an id: {ids}"
        )
    if not inside and not called:
        raise click.UsageError(f"No document has the id, path or name {shown!r}.")
    return inside or called
