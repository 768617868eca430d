"""The `pagehound` command. Exit 0: all went well; 1: something failed; 2: wrong use."""

from __future__ import annotations

import gc
import io
import logging
import sys

import click

from indexer.errors import ExtractionError
from indexer.pretrained.folder import ModelError
from jobs import OBJECTS_BETWEEN_COLLECTIONS
from scripts.commands.audit import audit
from scripts.commands.check import check
from scripts.commands.doctor import doctor
from scripts.commands.duplicates import duplicates
from scripts.commands.edit import edit
from scripts.commands.export import export
from scripts.commands.extract import extract
from scripts.commands.grant import grant, revoke
from scripts.commands.group import group
from scripts.commands.import_ import import_
from scripts.commands.index import index
from scripts.commands.mcp import mcp
from scripts.commands.models import models
from scripts.commands.reindex import reindex
from scripts.commands.remove import remove
from scripts.commands.retry import retry
from scripts.commands.rules import rules
from scripts.commands.saved import saved
from scripts.commands.search import search
from scripts.commands.serve import serve
from scripts.commands.status import status
from scripts.commands.tag import tag
from scripts.commands.template import template
from scripts.commands.token import token
from scripts.commands.train import train
from scripts.commands.user import user
from scripts.commands.worker import worker
from store.display import printable
from store.errors import NotFoundError, RefusedError, SettingError, StoreError
from store.system import logs


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> object:
        try:
            return self._explained(ctx)
        except click.ClickException as error:
            if not logs.is_json():
                raise
            logging.getLogger("pagehound").error("%s", error.format_message())
            ctx.exit(error.exit_code)

    def _explained(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except (SettingError, RefusedError, NotFoundError) as error:
            raise click.UsageError(str(error)) from error
        except (StoreError, ExtractionError, ModelError) as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            raise
        except OSError as error:
            place = f" ({printable(error.filename)})" if isinstance(error.filename, str) else ""
            raise click.ClickException(
                f"The system refused: {error.strerror or error}{place}. "
                "Fix it and run the command again."
            ) from error


@click.group(
    cls=_Commands,
    commands=[
        *(serve, index, search, status, extract, retry, reindex, remove, worker),
        *(edit, tag, saved, duplicates, mcp),
        *(train, rules, template),
        *(user, group, grant, revoke, token, audit),
        *(check, export, import_, models, doctor),
    ],
)
@click.version_option(package_name="pagehound")
def cli() -> None:
    """Search inside scans and PDFs: sentences, table rows and figures, shown on their page."""


def main() -> None:
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # Results are UTF-8 in a pipe whatever the locale, and never an error in a terminal.
        sys.stdout.reconfigure(encoding=None if sys.stdout.isatty() else "utf-8", errors="replace")
    cli(prog_name="pagehound")
