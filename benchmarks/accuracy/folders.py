"""Reads a folder of labelled documents, and gets their extractions."""

from __future__ import annotations

import json
from pathlib import Path

import click

import indexer
from benchmarks.accuracy.scoring.sample import Json, Sample

_GOLD = ".gold.json"


def extract_samples(folder: Path, out: Path | None = None) -> list[Sample]:
    """Keeps each extraction as NAME.json in `out`."""
    documents = {each.stem: each for each in sorted(folder.iterdir()) if each.suffix != ".json"}
    labels = _labels(folder)
    if lacking := sorted(labels.keys() - documents.keys()):
        raise click.ClickException(
            f"{folder / lacking[0]}{_GOLD} has no document of that name beside it. "
            "Add the document, or give its extraction with --extractions."
        )
    samples = []
    for name, gold in labels.items():
        try:
            extraction = indexer.extract(documents[name])
        except indexer.ExtractionError as error:
            extraction = {"source": documents[name].name, "error": str(error)}
        if out:
            out.mkdir(parents=True, exist_ok=True)
            (out / f"{name}.json").write_text(json.dumps(extraction, ensure_ascii=False), "utf-8")
        samples.append(Sample(name, gold, extraction))
    return samples


def load_samples(folder: Path, extractions: Path) -> list[Sample]:
    """A document that has no extraction counts as one in which nothing was found."""
    samples = []
    for name, gold in _labels(folder).items():
        path = extractions / f"{name}.json"
        samples.append(Sample(name, gold, _read(path) if path.exists() else {}))
    return samples


def _labels(folder: Path) -> dict[str, Json]:
    paths = sorted(folder.glob(f"*{_GOLD}"))
    if not paths:
        raise click.ClickException(f"{folder} has no NAME{_GOLD}. Name the folder that holds them.")
    return {path.name.removesuffix(_GOLD): _read(path) for path in paths}


def _read(path: Path) -> Json:
    try:
        content = json.loads(path.read_bytes())
    except ValueError as error:
        raise click.ClickException(f"{path} is not JSON ({error}). Mend or remove it.") from error
    if not isinstance(content, dict):
        raise click.ClickException(f"{path} does not hold a JSON object. Mend or remove it.")
    return content
