"""`python -m benchmarks accuracy`."""

from __future__ import annotations

import tempfile
from pathlib import Path

import click

from benchmarks.accuracy import baseline
from benchmarks.accuracy.corpus import GROUPS, write_corpus
from benchmarks.accuracy.folders import extract_samples, load_samples
from benchmarks.accuracy.scoring.sample import Sample, Scores
from benchmarks.accuracy.scoring.scorer import score, unscored_keys

_EXISTING = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command()
@click.argument("folder", required=False, type=_EXISTING)
@click.option("--extractions", type=_EXISTING, help="Score FOLDER by the NAME.json files in this.")
@click.option("--seed", type=int, help="Generate other documents than the baseline's.")
@click.option("--count", type=click.IntRange(1), help="Generate this many in each group.")
@click.option("--quick", is_flag=True, help="Generate only the subset that the tests hold.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep the documents, gold files and extractions in this new or empty folder.",
)
@click.option("--misses", is_flag=True, help="List what was read wrongly.")
@click.option("--record", is_flag=True, help="Make these figures the baseline.")
def accuracy(
    folder: Path | None,
    extractions: Path | None,
    seed: int | None,
    count: int | None,
    quick: bool,
    out: Path | None,
    misses: bool,
    record: bool,
) -> None:
    """Measure how well generated documents are read, or those in FOLDER with a NAME.gold.json.

    Exits with 1 if a figure for the generated ones has fallen below the baseline.
    """
    custom = seed is not None or count is not None
    if folder and (custom or quick or record):
        raise click.UsageError("--seed, --count, --quick and --record take no FOLDER.")
    if extractions and (out or not folder):
        raise click.UsageError("--extractions needs the FOLDER of gold files, and takes no --out.")
    if record and custom:
        raise click.UsageError("The baseline has its own documents: leave out --seed and --count.")
    if out and out.exists() and any(out.iterdir()):
        raise click.UsageError(f"{out} is not empty. Give --out a new folder.")
    if folder:
        samples = load_samples(folder, extractions) if extractions else extract_samples(folder, out)
        _report({folder.resolve().name: samples}, misses)
        return
    run = "quick" if quick else "full"
    counts = dict.fromkeys(GROUPS, count) if count else baseline.RUNS[run]
    results = _report(_generated(baseline.SEED if seed is None else seed, counts, out), misses)
    if record:
        baseline.record(run, results)
        click.echo(f"Recorded as the {run} baseline.")
    elif custom:
        click.echo("These documents have no baseline.")
    elif faults := baseline.regressions(results, baseline.recorded(run)):
        raise click.ClickException(
            "\n".join(["Below the baseline (--misses says where):", *faults])
        )
    else:
        click.echo(f"The {run} baseline holds.")


def _generated(seed: int, counts: dict[str, int], out: Path | None) -> dict[str, list[Sample]]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = out or Path(scratch)
        try:
            write_corpus(folder, seed, counts)
        except FileNotFoundError as error:
            raise click.ClickException(str(error)) from error
        return {group: extract_samples(folder / group, out and out / group) for group in counts}


def _report(groups: dict[str, list[Sample]], misses: bool) -> dict[str, Scores]:
    results = {group: score(samples) for group, samples in groups.items()}
    samples = [sample for each in groups.values() for sample in each]
    for sample in samples:
        if not sample.extraction:
            click.echo(f"{sample.name}: no extraction, so nothing counts as found")
        elif misses and "error" in sample.extraction:
            click.echo(f"{sample.name}: refused: {sample.extraction['error']}")
        for miss in sample.misses if misses else ():
            click.echo(f"{sample.name}: {miss}")
    click.echo(f"| Measure | {' | '.join(results)} |\n|{'---|' * (len(results) + 1)}")
    for name in dict.fromkeys(name for scores in results.values() for name in scores):
        values = (f"{each[name].value:.3f}" if name in each else "" for each in results.values())
        click.echo(f"| `{name}` | {' | '.join(values)} |")
    if keys := unscored_keys(samples):
        click.echo(f"Keys of the gold files that are not scored: {', '.join(keys)}")
    return results
