from __future__ import annotations

import click

from indexer.pretrained.folder import IMAGES, Purpose, installed_image_model, installed_models
from indexer.pretrained.install import (
    DEFAULT_IMAGE_MODEL,
    DEFAULTS,
    ModelSource,
    install_image_model,
)
from indexer.pretrained.install import install as install_model
from scripts.options import load_settings
from scripts.reporting import say
from store.display import printable


@click.group()
def models() -> None:
    """Install and list the models that search by meaning and help to categorise scans.

    \b
    pagehound models install
    """


@models.command()
@click.option("--english", metavar="MODEL", help="For English: a name on the hub, or a folder.")
@click.option("--multilingual", metavar="MODEL", help="The same for all other languages.")
@click.option(
    "--images",
    metavar="[MODEL]",
    is_flag=False,
    flag_value=DEFAULT_IMAGE_MODEL.name,
    help="A SigLIP model that helps to categorise scans. With no name, the base one: 810 MB.",
)
def install(images: str | None, **chosen: str | None) -> None:
    """Fetch the default models that are missing, or install just those that you name."""
    folder = load_settings().models
    wanted = {Purpose(name): ModelSource(source) for name, source in chosen.items() if source}
    if images:
        say(f"Installing {printable(images)} into {printable(folder / IMAGES)}")
        is_default = images == DEFAULT_IMAGE_MODEL.name
        install_image_model(
            DEFAULT_IMAGE_MODEL if is_default else ModelSource(images), folder / IMAGES
        )
        say("Done. To use it on a library's scans, run `pagehound reindex --all`, and train again.")
        if not wanted:
            return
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
    folder = load_settings().models
    present = installed_models(folder)
    for purpose in (*Purpose, IMAGES):
        model = (
            present.get(purpose) if isinstance(purpose, Purpose) else installed_image_model(folder)
        )
        click.echo(f"{purpose}  {printable(model.manifest.source) if model else 'not installed'}")
