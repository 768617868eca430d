from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from scripts.options import opened_library
from scripts.reporting import say, say_about
from store.display import counted, printable

if TYPE_CHECKING:
    pass


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def export(folder: Path) -> None:
    """Write the library into a new folder, as plain files. The server may run meanwhile.

    \b
    pagehound export backups/monday
    """
    from jobs.maintenance.exporting import export_library

    incomplete = []

    def warn(name: str, text: str) -> None:
        incomplete.append(name)
        say_about("warning", name, text)

    with opened_library() as library:
        count = export_library(library, folder, warn)
    say(f"{counted(count, 'document')} written to {printable(folder)}.")
    raise SystemExit(1 if incomplete else 0)
