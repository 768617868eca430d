"""Opens a file with the reader for its type."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from indexer.errors import LimitError, PasswordError, UnreadableFileError
from indexer.options import Options
from indexer.reading.file_types import detect_type
from indexer.reading.source import Source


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
        from indexer.reading.text_file import TextFile

        return TextFile(path)
    from indexer.reading.image_file import ImageFile

    return ImageFile(path, file_type, options)


def _open_pdf(path: Path, options: Options) -> Source:
    from pypdfium2 import PdfiumError

    from indexer.reading.pdf_file import PdfFile
    from indexer.reading.pdfium_file import needs_password

    try:
        return PdfFile(path, options)
    except PdfiumError as error:
        if needs_password(error):
            raise PasswordError(
                "This PDF needs a password to open. Open it with the password, save a copy "
                "without one, and index the copy."
            ) from error
    from indexer.reading.pdfminer_file import PdfminerFile

    return PdfminerFile(path)
