from __future__ import annotations

from pathlib import Path

import click

from indexer.signatures.model import FILE
from tools.signatures import pages
from tools.signatures.fitting import cross_validate, figures, fit

_FOLDER = click.Path(file_okay=False, path_type=Path)


@click.command()
@click.argument("folders", nargs=-1, required=True, type=_FOLDER)
@click.option("--cache", required=True, type=_FOLDER, help="Keeps what OCR read, for the next run.")
@click.option("--made-up", default=300, help="How many pages to synthesise.")
@click.option("--out", default=FILE, type=click.Path(path_type=Path), help="The model's file.")
def main(folders: tuple[Path, ...], cache: Path, made_up: int, out: Path) -> None:
    """Print cross-validated figures, and write the model.

    Beside each scan in the folders is NAME.gold.json, which lists its `signatures` as the
    extraction format does. Without that field the page has none. Pages whose names share their
    first 8 characters count as one document.
    """
    cache.mkdir(parents=True, exist_ok=True)
    hands: list[pages.Hand] = []
    examples = [each for folder in folders for each in pages.labelled(folder, cache, hands)]
    examples += pages.made_up(made_up, cache, hands)
    results = list(cross_validate(examples))
    for source in dict.fromkeys(each.source for each in examples):
        own = [result for result in results if result[0].source == source]
        shares = ", ".join(f"{name} {share:.3f}" for name, share in figures(own).items())
        click.echo(f"{source}, {len(own)} pages: {shares}")
    fit(examples).save(out)


if __name__ == "__main__":
    main()
