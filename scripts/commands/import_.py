from __future__ import annotations

from collections import Counter
from pathlib import Path

import click

from scripts.options import opened_library
from scripts.reporting import say, say_about


@click.command("import")
@click.argument(
    "folder", metavar="DIR", type=click.Path(exists=True, file_okay=False, path_type=Path)
)
def import_(folder: Path) -> None:
    """Add what `export` wrote to the library, with no new OCR.

    \b
    pagehound import backups/monday
    """
    from jobs.maintenance.importing import import_library, verified

    layout = verified(folder)
    counts: Counter[str] = Counter()
    with opened_library() as library:
        for label, record in import_library(library, layout):
            counts[label] += 1
            if label == "outdated":
                say_about(label, record.name, "The library has another document at its path.")
    labels = "restored", "already there", "outdated"
    say(", ".join(f"{counts[label]:,} {label}" for label in labels) + ".")
