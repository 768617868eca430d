"""The library's model. It lives in the catalog, so every process on every machine has it."""

from __future__ import annotations

import json
import logging
import secrets
from functools import cached_property
from typing import TYPE_CHECKING

from indexer.categories.guess import Guess
from indexer.errors import CategoryError, UnknownFormatError
from indexer.model.document import Document
from indexer.model.serialization import Json
from store.catalog.base import Catalog
from store.catalog.records import Record
from store.categories.assignment import LABEL
from store.errors import DamagedError, NewerFormatError, StoreError

if TYPE_CHECKING:
    from indexer.categories.model import CategoryModel

log = logging.getLogger(__name__)

# The second is small, so it is what each batch and each page view asks for.
MODEL_NOTE, REPORT_NOTE = "category model", "category report"
# How far the documents have been given the model's guesses. It is empty once all have.
GUESSING_NOTE = "category guessing"


class ModelStore:
    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        self._loaded: CategoryModel | None = None

    def report(self) -> Json | None:
        """What the training found, with the model's `id`."""
        note = self._catalog.note(REPORT_NOTE)
        return json.loads(note) if note else None

    def model(self) -> CategoryModel | None:
        if not (report := self.report()):
            return None
        loaded = self._loaded
        if not loaded or loaded.id != report["id"]:
            loaded = self._loaded = self.stored()
        return loaded

    def stored(self) -> CategoryModel | None:
        if not (note := self._catalog.note(MODEL_NOTE)):
            return None
        from indexer.categories.model import CategoryModel

        try:
            return CategoryModel.from_text(note)
        except UnknownFormatError as error:
            raise NewerFormatError(str(error)) from error
        except CategoryError as error:
            raise DamagedError("The category model is damaged. Run `pagehound train`.") from error

    def save(self, model: CategoryModel | None) -> None:
        """Every document is then guessed anew, as the outbox is flushed."""
        self._catalog.set_note(MODEL_NOTE, model.to_text() if model else "")
        self._catalog.set_note(REPORT_NOTE, json.dumps(model.report) if model else "")
        self._catalog.set_note(GUESSING_NOTE, secrets.token_hex(4))
        self._catalog.scrub()

    def is_guessing(self) -> bool:
        return bool(self._catalog.note(GUESSING_NOTE))


class Classifier:
    """For one batch of the outbox. The model is loaded only if a document needs it."""

    def __init__(self, store: ModelStore) -> None:
        self._store = store

    def has_guessed(self, record: Record) -> bool:
        model = None if LABEL in record.labels else self._model
        return (record.guess and record.guess.model) == (model and model.id)

    def guess(self, record: Record, document: Document) -> Guess | None:
        try:
            model = None if LABEL in record.labels else self._model
            return model.guess(document) if model else None
        except StoreError:
            raise
        except Exception:  # a guess is not worth the document's place in the index
            log.exception("Fault while guessing the category of %s", record.name)
            return None

    @cached_property
    def _model(self) -> CategoryModel | None:
        try:
            return self._store.model()
        except DamagedError as error:  # no reason to keep documents out of the index
            log.error("%s", error)
            return None
