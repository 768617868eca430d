from __future__ import annotations

import click

from indexer.pretrained.folder import Purpose, installed_models
from indexer.pretrained.install import DEFAULTS, ModelSource
from indexer.pretrained.install import install as install_model
from scripts.options import load_settings
from scripts.reporting import say
from store.display import printable


@click.group()
def models() -> None:
    """Install and list the models that search by meaning.

    \b
    pagehound models install
    """


@models.command()
@click.option("--english", metavar="MODEL", help="For English: a name on the hub, or a folder.")
@click.option("--multilingual", metavar="MODEL", help="The same for all other languages.")
def install(**chosen: str | None) -> None:
    """Fetch the default models that are missing, or install just those that you name."""
    folder = load_settings().models
    wanted = {Purpose(name): ModelSource(source) for name, source in chosen.items() if source}
    present = installed_models(folder)
    if not wanted and (wanted := {x: DEFAULTS[x] for x in Purpose if x not in present}):
        say("Fetching the models for search by meaning from Hugging Face: up to 560 MB, once.")
    for purpose, source in wanted.items():
        say(f"Installing {printable(source.name)} into {printable(folder / purpose)}")
        install_model(source, folder / purpose)
    if wanted:
        say("Done. A running server, or the next `pagehound index`, now computes the vectors.")
    else:
        say(f"The models for search by meaning are installed, in {printable(folder)}.")


@models.command("list")
def list_models() -> None:
    """Show which model serves each purpose."""
    present = installed_models(load_settings().models)
    for purpose in Purpose:
        model = present.get(purpose)
        click.echo(f"{purpose}  {printable(model.manifest.source) if model else 'not installed'}")
