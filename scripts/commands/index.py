from __future__ import annotations

from pathlib import Path

import click

from scripts.options import lang_option, opened_library, paths_argument, workers_option
from scripts.reporting import log_to_stderr
from scripts.runs import run_and_exit


@click.command()
@paths_argument
@workers_option
@lang_option
@click.option("--category", metavar="C", help="Label these documents, for `category:C`.")
@click.option(
    "--category-by-folder",
    is_flag=True,
    help="Label each document that has no label with its first folder inside the one named.",
)
@click.option("--verbose", is_flag=True, help="Log each file's stages and their times.")
def index(
    paths: tuple[Path, ...],
    workers: int | None,
    lang: str | None,
    category: str | None,
    category_by_folder: bool,
    verbose: bool,
) -> None:
    """Make files and folders searchable.

    Unchanged files are passed over, so running it again resumes.

    \b
    pagehound index ~/Documents scans/letter.tif
    """
    from jobs.ingest.enqueue import IngestOptions, count_files, enqueue_paths
    from store.display import printable

    if category and category_by_folder:
        raise click.UsageError("Give --category or --category-by-folder, not both.")
    if verbose:
        log_to_stderr()
    choices = IngestOptions(lang, printable(category or "").strip() or None, category_by_folder)
    with opened_library(workers, lang) as library:
        run_and_exit(library, enqueue_paths(library, paths, choices), count_files(library, paths))
