from __future__ import annotations

import os

import click

from scripts.access import administration
from scripts.reporting import say
from store.display import printable


@click.command()
@click.argument("who")
@click.argument("folder")
@click.option("--write", is_flag=True, help="Also to edit, tag, label and remove there.")
def grant(who: str, folder: str, write: bool) -> None:
    """Let an account or a group read a folder, and all below it.

    FOLDER is a path, or uploads:NAME for an upload folder.

    \b
    pagehound grant reporter /srv/docs/courts
    pagehound grant @newsdesk uploads:tips --write
    """
    from store.catalog.folders import UPLOADS

    if not folder.startswith(UPLOADS) and not os.path.isdir(folder):  # noqa: PTH112 (no raising)
        if not os.path.isabs(folder) or os.path.lexists(folder):  # noqa: PTH117
            raise click.UsageError(
                f"There is no folder {printable(folder)}. Give its path, or uploads:NAME for an "
                "upload folder."
            )
        say(f"This machine has no {printable(folder)}. Check that it was indexed by that path.")
    with administration() as manage:
        manage.grant(who, folder, write)


@click.command()
@click.argument("who")
@click.argument("folder")
def revoke(who: str, folder: str) -> None:
    """Take back what `grant` gave, from the next request on.

    \b
    pagehound revoke reporter /srv/docs/courts
    """
    with administration() as manage:
        manage.revoke(who, folder)
