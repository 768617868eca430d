from __future__ import annotations

import sys

import click

from scripts.options import opened_library


@click.command()
def audit() -> None:
    """Print the audit log as CSV, newest first.

    \b
    pagehound audit > audit.csv
    """
    from store.access.audit import COLUMNS, AuditLog
    from store.search.exports import csv_table

    with opened_library() as library:
        sys.stdout.writelines(csv_table(COLUMNS, (list(x[1:]) for x in AuditLog(library).events())))
