from __future__ import annotations

from pathlib import Path

import click

from scripts.options import check_folders, folders_argument, opened_library, workers_option
from scripts.reporting import log_to_stderr, say
from scripts.stopping import until_stopped


@click.command()
@folders_argument
@workers_option
def worker(folders: tuple[Path, ...], workers: int | None) -> None:
    """Read what is queued, and watch folders, until stopped.

    `serve` has a worker of its own; this is for `serve --no-worker`, and for
    each further machine once PAGEHOUND_BROKER_URL is set.

    \b
    pagehound worker ~/Scans
    """
    from jobs.ingest.service import work

    log_to_stderr()
    with opened_library(workers) as library:
        check_folders(library, folders)
        keep_going = until_stopped()
        say("Waiting for documents. Stop with Ctrl-C.")
        work(library, folders, keep_going)
