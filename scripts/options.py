"""The arguments that several commands share."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from store.settings import Settings

paths_argument = click.argument(
    "paths",
    metavar="PATH...",
    nargs=-1,
    required=True,
    type=click.Path(exists=True, readable=False, path_type=Path),
)
workers_option = click.option(
    "--workers",
    metavar="N",
    type=click.IntRange(min=1),
    help="Processes that read files. By default one for each core.",
)
lang_option = click.option(
    "--lang",
    metavar="L",
    help="Read scans in this language, such as tur or srp+eng. By default it is detected.",
)


def load_settings(workers: int | None = None, lang: str | None = None) -> Settings:
    """Refuses a language that is not installed now, rather than once for every scan."""
    from indexer.errors import OcrUnavailableError
    from store.settings import Settings

    settings = Settings.load()
    if lang:
        from indexer.reading.ocr_languages import check_language

        try:
            check_language(settings.indexer_options(lang))
        except OcrUnavailableError as error:
            raise click.BadParameter(str(error), param_hint="--lang") from error
    return replace(settings, workers=workers) if workers else settings
