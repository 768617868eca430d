from __future__ import annotations

import click

from scripts.options import load_settings


@click.command()
def doctor() -> None:
    """Check the data folder, OCR, the catalog, the index, the queue and the models.

    \b
    pagehound doctor
    """
    from jobs.maintenance.doctor import diagnose

    failed = False
    for finding in diagnose(load_settings()):
        label = click.style("ok    ", "green") if finding.ok else click.style("failed", "red")
        click.echo(f"{label}  {finding.subject}: {finding.text}")
        failed |= not finding.ok
    raise SystemExit(int(failed))
