"""The command that runs the benchmarks, and prints their table."""

from __future__ import annotations

import signal
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import click
from platformdirs import user_cache_path

from benchmarks import best_match, extraction, indexing, large_files, rights, searching, writers
from benchmarks.bench import Bench
from benchmarks.inputs import sort_documents
from benchmarks.measuring import Row

BENCHMARKS: dict[str, Callable[[Bench], Iterator[Row]]] = {
    "digital": extraction.digital,
    "scans": extraction.scans,
    "overhead": indexing.overhead,
    "workers": indexing.workers,
    "first-hits": indexing.first_hits,
    "long-files": indexing.long_files,
    "many-files": indexing.many_files,
    "sheet": large_files.sheet,
    "mailbox": large_files.mailbox,
    "search": searching.search,
    "best-match": best_match.search,
    "vectors": best_match.vectors,
    "other-engines": searching.other_engines,
    "crowd": searching.crowd,
    "rights": rights.search,
    "writers": writers.serial_share,
}
_VERDICTS = {True: "met", False: "MISSED", None: ""}
_FOLDER = click.Path(file_okay=False, resolve_path=True, path_type=Path)


@click.command(epilog="See also `python -m benchmarks accuracy`, `cv` and `faults`.")
@click.argument("folders", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--only", multiple=True, type=click.Choice(list(BENCHMARKS)), help="Run just this.")
@click.option(
    "--scale",
    default=1.0,
    type=click.FloatRange(0, min_open=True),
    help="Scale the inputs that are made; 0.1 is a quick look.",
)
@click.option(
    "--keep",
    default=user_cache_path("pagehound") / "benchmarks",
    type=_FOLDER,
    help="Where the peers and the large libraries stay for the next run.",
)
@click.option("--search-server", metavar="URL", help="Also measure this search server.")
def main(
    folders: tuple[Path, ...],
    only: tuple[str, ...],
    scale: float,
    keep: Path,
    search_server: str | None,
) -> None:
    """Measure pagehound on the PDFs and scanned images in FOLDERS, on an idle machine."""
    keep.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=keep) as scratch:
        digital, scans = sort_documents(folders, Path(scratch))
        if not (digital.pages or scans.pages):
            raise click.UsageError("These folders have no PDF with text and no scanned image.")
        bench = Bench(digital, scans, Path(scratch), keep, scale, search_server)
        click.echo("| Work | Measured | Reach | |\n|---|---|---|---|")
        for name in only or BENCHMARKS:
            for row in BENCHMARKS[name](bench):
                click.echo(f"| {row.work} | {row.measured} | {row.reach} | {_VERDICTS[row.met]} |")


if __name__ == "__main__":
    if sys.argv[1:2] == ["accuracy"]:
        # Imported here, since measuring speed needs no Playwright.
        from benchmarks.accuracy.command import accuracy

        accuracy(sys.argv[2:], prog_name="python -m benchmarks accuracy")
    elif sys.argv[1:2] == ["cv"]:
        from benchmarks.cv.command import cv

        cv(sys.argv[2:], prog_name="python -m benchmarks cv")
    elif sys.argv[1:2] == ["faults"]:
        from benchmarks.faults.command import faults

        signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that its servers are stopped
        faults(sys.argv[2:], prog_name="python -m benchmarks faults")
    else:
        main()
