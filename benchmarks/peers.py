"""The programs that we measure against, in an environment of their own."""

from __future__ import annotations

import subprocess
import venv
from pathlib import Path

import click

LITEPARSE = "liteparse==2.18.0"


def liteparse(kept: Path) -> Path:
    """Its command, installed on first need."""
    folder = kept / LITEPARSE.replace("==", "-")
    if not (command := folder / "bin" / "lit").exists():
        click.echo(f"Installing {LITEPARSE} in {folder}.", err=True)
        venv.create(folder, with_pip=True, clear=True)
        if subprocess.run([folder / "bin" / "pip", "install", "--quiet", LITEPARSE]).returncode:
            raise click.ClickException(f"{LITEPARSE} could not be installed. See pip's message.")
    return command
