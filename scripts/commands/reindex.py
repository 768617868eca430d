from __future__ import annotations

import click

from scripts.options import opened_library, workers_option
from scripts.runs import read_again, rebuild_index


@click.command()
@click.option("--all", "everything", is_flag=True, help="Also those that are up to date.")
@click.option(
    "--index-only", is_flag=True, help="Read nothing: build the index again from the catalog."
)
@workers_option
def reindex(everything: bool, index_only: bool, workers: int | None) -> None:
    """Read again what an earlier pagehound read, keeping labels.

    \b
    pagehound reindex
    """
    from indexer.model.document import EXTRACTOR_VERSION
    from store.catalog.records import State

    if everything and index_only:
        raise click.UsageError("Choose one of --all and --index-only.")
    with opened_library(workers) as library:
        if index_only:
            rebuild_index(library)
        records = [
            record
            for record in library.all_records(State.INDEXED)
            if everything or (record.summary and record.summary.extractor < EXTRACTOR_VERSION)
        ]
        read_again(library, records, None)
