"""Turns a file into a Document. Knows nothing of storage, HTTP or queues."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from indexer.errors import ExtractionError
from indexer.options import Options

__all__ = ["ExtractionError", "Options", "extract"]


def extract(
    path: str | os.PathLike[str],
    *,
    lang: str | None = None,
    words: bool = False,
    options: Options | None = None,
    categories: str | os.PathLike[str] | None = None,
) -> dict[str, Any]:
    """Reads one file and returns it in the extraction format.

    `lang` names the OCR language, and `words` adds the box of every word. `categories` is a model
    from `pagehound train --save`, which gives the document and each page its best guess.
    Raises ExtractionError, with the cause and the remedy, for a file that cannot be read.
    """
    # Imported here so that the model can be used without loading PDFium and OpenCV.
    from dataclasses import replace

    from indexer.categories.model import CategoryModel
    from indexer.model.serialization import to_json
    from indexer.pipeline import read_document

    options = options or Options()
    if lang:
        options = replace(options, lang=lang)
    model = CategoryModel.load(Path(categories)) if categories else None
    document = read_document(Path(path), options)
    return to_json(model.guess(document).given_to(document) if model else document, words=words)
