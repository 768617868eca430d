"""Opens a file with the reader for its type."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from indexer.errors import LimitError, PasswordError, UnreadableFileError
from indexer.options import Options
from indexer.readers.base import Source
from indexer.readers.file_types import detect_type


@contextmanager
def open_pages(path: Path, options: Options) -> Iterator[Source]:
    """Raises an ExtractionError for a file that cannot be read at all."""
    with closing(_open(path, options)) as source:
        if source.page_count == 0:
            raise UnreadableFileError(
                "The file has no pages: it is damaged or cut short. Copy or download it again."
            )
        if source.page_count > options.max_pages:
            raise LimitError(
                f"The file has more than {options.max_pages:,} pages, which is the limit. "
                "Split it, or raise the limit."
            )
        yield source


def _open(path: Path, options: Options) -> Source:
    # Each reader's libraries take a while to load, so only the one that is needed is imported.
    file_type = detect_type(path)
    if file_type == "pdf":
        return _open_pdf(path, options)
    if file_type == "text":
        from indexer.readers.plain_text import TextFile

        return TextFile(path)
    from indexer.readers.image import ImageFile

    return ImageFile(path, file_type, options)


def _open_pdf(path: Path, options: Options) -> Source:
    from pypdfium2 import PdfiumError

    from indexer.readers.pdf.pdfium.file import needs_password
    from indexer.readers.pdf.reader import PdfFile

    try:
        return PdfFile(path, options)
    except PdfiumError as error:
        if needs_password(error):
            raise PasswordError(
                "This PDF needs a password to open. Open it with the password, save a copy "
                "without one, and index the copy."
            ) from error
    from indexer.readers.pdf.pdfminer import PdfminerFile

    return PdfminerFile(path)
