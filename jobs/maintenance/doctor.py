"""Checks each thing that pagehound depends on, apart from the others."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing
from typing import NamedTuple

from indexer.errors import ExtractionError
from indexer.pretrained.folder import ModelError, Purpose, installed_image_model, installed_models
from store import backends
from store.catalog.base import IDENTITY
from store.display import counted, printable
from store.errors import StoreError, UnavailableError
from store.settings import MEGABYTE, Settings
from store.system.retry import RetryPolicy
from store.vectors import NO_MODELS


class Finding(NamedTuple):
    subject: str
    ok: bool
    text: str


def diagnose(settings: Settings) -> Iterator[Finding]:
    checks: dict[str, Callable[[Settings], str]] = {
        "data folder": _data_folder,
        "OCR": _ocr,
        "catalog": _catalog,
        "index": _index,
        "queue": _queue,
        "models": _models,
    }
    for subject, check in checks.items():
        try:
            yield Finding(subject, True, check(settings))
        except (StoreError, ExtractionError, ModelError) as error:
            yield Finding(subject, False, str(error))


def _data_folder(settings: Settings) -> str:
    with backends.data_folder(settings) as folder, tempfile.TemporaryFile(dir=folder):
        return f"{printable(folder)}, {shutil.disk_usage(folder).free // MEGABYTE:,} MB free"


def _ocr(settings: Settings) -> str:
    from indexer.ocr.languages import candidates, installed_languages
    from indexer.ocr.tesseract import Tesseract

    candidates(settings.indexer_options())  # raises if there is none to read with
    languages = ", ".join(installed_languages(settings.indexer_options()))
    return f"Tesseract with {languages}; {Tesseract(settings.indexer_options()).describe()}"


def _catalog(settings: Settings) -> str:
    with closing(backends.open_catalog(settings, RetryPolicy())) as catalog:
        count = sum(catalog.totals().documents.values())
        return f"{catalog.describe()}, {counted(count, 'document')}"


def _index(settings: Settings) -> str:
    with closing(backends.open_catalog(settings, RetryPolicy())) as catalog:
        index = backends.open_index(settings, catalog)
        return index.describe() + ", being built again" * index.is_rebuilding()


def _models(settings: Settings) -> str:
    """They are optional, so only one that is damaged is a failure."""
    found = _text_models(settings)
    if not (model := installed_image_model(settings.models)):
        return found
    from indexer.pretrained.image_encoder import load

    load(model)
    return f"{found.rstrip('.')}; images: {printable(model.manifest.source)}"


def _text_models(settings: Settings) -> str:
    if not (installed := installed_models(settings.models)):
        return NO_MODELS
    from indexer.pretrained.encoder import load

    for model in installed.values():
        load(model)
    found = [f"{name}: {printable(each.manifest.source)}" for name, each in installed.items()]
    missing = [f"{x}: none; run `pagehound models install`" for x in Purpose if x not in installed]
    return ", ".join(found + missing)


def _queue(settings: Settings) -> str:
    if not settings.broker_url:
        return "the catalog's own, with no broker"
    from jobs.broker.connection import Broker

    with closing(Broker(settings)) as broker:
        found = f"{broker.describe()}, {counted(broker.waiting(), 'task')} waiting"
        try:
            with closing(backends.open_catalog(settings, RetryPolicy())) as catalog:
                identity, has_work = catalog.note(IDENTITY) or "", bool(catalog.queued(1))
        except StoreError:
            return found  # the catalog's own line says why
        workers = broker.workers(identity)
    if has_work and not workers:
        raise UnavailableError(
            f"{found}, and no worker for this library. Start `pagehound worker` with the same "
            "settings."
        )
    return f"{found}, {counted(workers, 'worker')}"
