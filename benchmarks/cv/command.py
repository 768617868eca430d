"""`python -m benchmarks cv`."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import click

from benchmarks.cv.checks import CHECKS
from benchmarks.cv.designs import design, write_designs
from benchmarks.cv.trial import Trial, contact_sheet, try_design

_PARTS = {"all": (0, 1, 2), "development": (0, 1), "held-out": (2,)}  # by index, modulo 3


@click.command()
@click.argument(
    "folder", required=False, type=click.Path(exists=True, file_okay=False, path_type=Path)
)
@click.option("--seed", default=0, help="Generate other designs.")
@click.option("--count", default=24, type=click.IntRange(1), help="Generate this many designs.")
@click.option(
    "--part", default="all", type=click.Choice(list(_PARTS)), help="Every third is held out."
)
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    help="Keep the templates, the results and a contact sheet of each design in this folder.",
)
@click.option("--misses", is_flag=True, help="List each fault.")
def cv(
    folder: Path | None, seed: int, count: int, part: str, out: Path | None, misses: bool
) -> None:
    """Render short, long and non-Latin content in generated designs, or in the CVs of FOLDER."""
    if not shutil.which("pdftotext"):
        raise click.ClickException("pdftotext is not on the PATH. Install Poppler's tools.")
    with tempfile.TemporaryDirectory() as scratch:
        (work := out or Path(scratch)).mkdir(parents=True, exist_ok=True)
        if folder:
            paths = sorted(each for each in folder.iterdir() if each.suffix.lower() == ".pdf")
            gutters = {path: False for i, path in enumerate(paths) if i % 3 in _PARTS[part]}
        else:
            designs = [design(i, seed) for i in range(count) if i % 3 in _PARTS[part]]
            gutters = {p: d.has_date_gutter for p, d in write_designs(designs, work).items()}
        if not gutters:
            raise click.UsageError("There is no PDF to measure. Give a folder of CVs, or none.")
        trials = []
        for path, has_gutter in gutters.items():
            trials.append(trial := try_design(path, work, has_date_gutter=has_gutter))
            if out:
                contact_sheet(trial).save(out / f"{trial.name}.png")
            if misses:
                click.echo("\n".join(_misses(trial)))
    click.echo("| Measure | Result |\n|---|---|")
    for name, value in _figures(trials):
        click.echo(f"| {name} | {value} |")


def _misses(trial: Trial) -> Iterator[str]:
    like, plain = trial.likeness, "".join(f", {name} in a plain layout" for name in trial.plain)
    yield f"{trial.name}: {like.kept:.2f} kept, {like.in_place:.2f} in place{plain}"
    for content, faults in trial.faults.items():
        for check, found in faults.items():
            yield f"  {content}, {check} ({len(found)}): {'; '.join(e[:40] for e in found[:3])}"


def _figures(trials: list[Trial]) -> Iterator[tuple[str, str]]:
    results = [faults for trial in trials for faults in trial.faults.values()]
    yield "results without a fault", f"{sum(not each for each in results)} of {len(results)}"
    for check in (*CHECKS, "refused"):
        yield f"with a fault: {check}", str(sum(check in each for each in results))
    yield "with a plain layout", str(sum(len(trial.plain) for trial in trials))
    for name in ("kept", "in_place", "picture"):
        value = mean(getattr(trial.likeness, name) for trial in trials)
        yield f"round trip: {name.replace('_', ' ')}", f"{value:.3f}"
