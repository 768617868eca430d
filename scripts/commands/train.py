from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from scripts.options import lang_option, load_settings, opened_library, workers_option
from scripts.reporting import ProgressLine, say, say_about
from store.display import counted, printable

if TYPE_CHECKING:
    from indexer.categories.model import CategoryModel
    from indexer.model.serialization import Json
    from store.library import Library

CONFUSIONS_SHOWN = 3


@click.command()
@click.option(
    "--labels",
    metavar="CSV",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="A list of `path,category`. Its files are indexed and labelled first.",
)
@click.option(
    "--save",
    metavar="MODEL",
    type=click.Path(dir_okay=False, writable=True, path_type=Path),
    help="Write the model to this file. With --labels too, no library is used.",
)
@click.option("--forget", is_flag=True, help="Delete the model and its guesses. Labels stay.")
@click.option("--json", "as_json", is_flag=True, help="Print the report as the API gives it.")
@workers_option
@lang_option
def train(
    labels: Path | None,
    save: Path | None,
    forget: bool,
    as_json: bool,
    workers: int | None,
    lang: str | None,
) -> None:
    """Learn categories from the labelled documents, and give the others theirs.

    \b
    pagehound train --labels labels.csv
    """
    from jobs.categories import training

    if forget:
        if labels or save:
            raise click.UsageError("--forget learns nothing. Leave out --labels and --save.")
        with opened_library() as library:
            library.models.save(None)
            library.flush_all()
        say("The library has no model now. Its labels stay.")
        return
    if save and not save.absolute().parent.is_dir():
        raise click.BadParameter(f"there is no folder {save.parent}.", param_hint="--save")
    failures = _Failures()
    files = _listed_files(labels, failures) if labels else {}
    if labels and save:
        settings = load_settings(workers, lang)
        _show(
            training.train_on_files(files, settings, lang, ProgressLine(), failures), save, as_json
        )
    else:
        with opened_library(workers, lang) as library:
            _index(library, files, lang, failures)
            _show(training.train(library), save, as_json)
            _guess_all(library)
    raise SystemExit(1 if failures.count else 0)


class _Failures:
    count = 0

    def __call__(self, path: Path | str, reason: object) -> None:
        self.count += 1
        say_about("failed", path, str(reason))


def _listed_files(source: Path, failures: _Failures) -> dict[Path, str]:
    from jobs.categories.label_lists import file_of, read_labels
    from store.user_lists import LARGEST_LIST_BYTES

    with source.open("rb") as file:
        rows, warnings = read_labels(file.read(LARGEST_LIST_BYTES + 1))
    for warning in warnings:
        say_about("warning", source, warning)
    paths = [file_of(row.path, source.parent) for row in rows]
    if not any(paths):
        raise click.UsageError(
            f"None of the list's files exists, such as {printable(rows[0].path)}. Give each path "
            "in full, or from the folder that the list is in."
        )
    for row, path in zip(rows, paths, strict=True):
        if path is None:
            failures(row.path, "There is no such file. Correct its path in the list.")
    return {path: row.category for row, path in zip(rows, paths, strict=True) if path}


def _index(library: Library, files: dict[Path, str], lang: str | None, failures: _Failures) -> None:
    from jobs.ingest.enqueue import enqueue_labelled
    from jobs.ingest.progress import Progress
    from jobs.ingest.run import IndexRun

    if files:
        run = IndexRun(library, Progress(len(files)))
        for outcome in run.outcomes(enqueue_labelled(library, files, lang), ProgressLine()):
            if outcome.label in ("failed", "skipped"):
                failures(outcome.name, outcome.notes[0])


def _guess_all(library: Library) -> None:
    from indexer.categories.guess import DOUBTFUL
    from jobs.ingest.run import OUTAGE_SECONDS

    say("Giving each document its category. If this is stopped, a worker finishes it.")
    with library.retry_policy.waiting(lambda seconds: seconds < OUTAGE_SECONDS):
        library.retry_policy.run(library.flush_all)
    if doubts := library.catalog.doubtful(DOUBTFUL, 1)[1]:
        say(f"Review {counted(doubts, 'doubtful document')} at {library.settings.url}/categories")


def _show(model: CategoryModel, save: Path | None, as_json: bool) -> None:
    if save:
        save.write_text(model.to_text(), encoding="utf-8")
    for name, count in model.report["left_out"].items():
        say_about("warning", name, f"left out, as it has only {counted(count, 'document')}.")
    click.echo(json.dumps(model.report, ensure_ascii=False) if as_json else _table(model.report))


def _table(report: Json) -> str:
    width = max(len("category"), *(len(each["name"]) for each in report["categories"]))
    lines = [f"{'category':{width}}  examples  right  taken for"]
    for each in report["categories"]:
        mistakes = list(each["taken_for"].items())[:CONFUSIONS_SHOWN]
        taken_for = ", ".join(f"{name} ({count:,})" for name, count in mistakes)
        lines.append(
            f"{each['name']:{width}}  {each['examples']:8,}  {each['accuracy']:5.0%}  {taken_for}"
        )
    lines.append(
        f"{report['accuracy']:.1%} of {report['examples']:,} examples right, "
        "each judged by a model that had not seen it."
    )
    return "\n".join(line.rstrip() for line in lines)
