"""Opens a file with the reader for its type."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from indexer.options import Options
from indexer.reading.pdfium_file import PdfiumFile
from indexer.reading.source import Source


@contextmanager
def open_pages(path: Path, options: Options) -> Iterator[Source]:
    with closing(PdfiumFile(path)) as source:
        yield source
