from __future__ import annotations

from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import click

from scripts.options import lang_option, load_settings, paths_argument, workers_option
from scripts.reporting import ProgressLine, duration, say, say_about
from store.display import counted, printable

if TYPE_CHECKING:
    from jobs.processes.scheduler import JobState


@click.command()
@paths_argument
@click.option(
    "--out",
    metavar="DIR",
    required=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder to write to.",
)
@workers_option
@lang_option
@click.option(
    "--overlay", is_flag=True, help="Draw what was found on each page, and what was rejected."
)
@click.option("--text", is_flag=True, help="Write the clean text, as NAME.txt.")
@click.option("--markdown", is_flag=True, help="Write it as Markdown, as NAME.md.")
@click.option("--pdf", is_flag=True, help="Write a scan as a searchable PDF, as NAME.pdf.")
@click.option("--tables", is_flag=True, help="Write the tables, as CSV and XLSX.")
@click.option("--figures", is_flag=True, help="Write each figure as a picture.")
@click.option("--signatures", is_flag=True, help="Write each signature as a picture.")
@click.option(
    "--categories",
    metavar="MODEL",
    type=click.Path(exists=True, dir_okay=False, resolve_path=True, path_type=Path),
    help="Guess each page's category with a model from `pagehound train --save`.",
)
@click.option("--words", is_flag=True, help="Add the box of every word to the JSON.")
def extract(
    paths: tuple[Path, ...], out: Path, workers: int | None, lang: str | None, **extras: Any
) -> None:
    """Write what is in each file as JSON, with no library.

    \b
    pagehound extract report.pdf scans/ --out extracted --tables
    """
    from jobs.extraction import Extras, plan_outputs
    from jobs.ingest.discovery import FoundFile, discover
    from jobs.ingest.progress import Progress
    from jobs.processes.scheduler import Scheduler
    from jobs.processes.tasks import Job

    settings = load_settings(workers, lang)
    if extras["categories"]:
        _check_model(extras["categories"])
    _make_folder(out)
    counts: Counter[str] = Counter()
    named: dict[Path, bool] = {}
    for entry in discover(paths, avoid=out):
        if isinstance(entry, FoundFile):
            named[entry.path] = named.get(entry.path, False) or entry.path == entry.root
        else:
            counts["failed"] += 1
            say_about("failed", entry.path, entry.reason)
    options = replace(settings.indexer_options(lang), keep_rejected=extras["overlay"])
    outputs = plan_outputs(list(named), out.absolute(), Extras(**extras), options)
    jobs = (
        Job(path, printable(path.name), options, output)
        for path, output in zip(named, outputs, strict=True)
    )
    progress, show = Progress(len(named)), ProgressLine()
    with closing(Scheduler(settings)) as reader:
        for ended in reader.read_all(jobs):
            counts.update(_report(reading, named[reading.job.path]) for reading in ended)
            progress.files_done += len(ended)
            progress.update(ended, reader.readings)
            show(progress)
    say(
        f"{counts['extracted']:,} extracted, {counts['failed']:,} failed, {counts['skipped']:,} "
        f"skipped; {counted(progress.pages_done, 'page')} in {duration(progress.seconds)}."
    )
    raise SystemExit(1 if counts["failed"] else 0)


def _check_model(path: Path) -> None:
    from indexer.categories.model import CategoryModel
    from indexer.errors import ExtractionError

    try:
        CategoryModel.load(path)
    except ExtractionError as error:
        raise click.BadParameter(str(error), param_hint="--categories") from error


def _make_folder(out: Path) -> None:
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise click.BadParameter(f"{out}: {error.strerror}.", param_hint="--out") from error


def _report(reading: JobState, named: bool) -> str:
    """A file of another type is passed over in a folder, but is a failure when asked for."""
    from indexer.errors import UnsupportedTypeError
    from jobs.extraction import Output

    job = reading.job
    output = cast(Output, job.finish)
    if reading.error is None:
        if output.stem != job.path.stem:
            say_about("note", job.path, f"written as {output.stem}.json, as its name is taken.")
        for warning in cast(tuple[str, ...], reading.result):
            say_about("warning", job.path, warning)
        return "extracted"
    if isinstance(reading.error, UnsupportedTypeError) and not named:
        return "skipped"
    say_about("failed", job.path, str(reading.error))
    try:
        output.write_json({"source": job.name, "error": str(reading.error)})
    except OSError as error:
        say_about("failed", output.folder, f"It cannot be written to ({error.strerror}).")
    return "failed"
