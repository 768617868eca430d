"""Why a file could not be read. Each message names the cause and the remedy."""


class ExtractionError(Exception):
    """The base of every failure that is the file's or the machine's, not pagehound's."""


class UnsupportedTypeError(ExtractionError):
    """Not a kind of file that pagehound reads: it is skipped rather than failed."""


class UnreadableFileError(ExtractionError):
    """Missing, not permitted, empty, cut short or damaged."""


class PasswordError(ExtractionError):
    """The file needs a password to open."""


class LimitError(ExtractionError):
    """Larger than a stated limit."""

    def __init__(self, message: str, option: str | None = None) -> None:
        super().__init__(message)
        self.option = option  # the field of `Options` that sets it


class OcrUnavailableError(ExtractionError):
    """Tesseract, or the data of a language that was asked for, is not installed."""


class UnknownFormatError(ExtractionError):
    """A stored extraction in a format that this version does not know."""


class CategoryError(ExtractionError):
    """Too few examples to learn categories from, or a file that is no model of them."""


def describe_bug(error: Exception) -> str:
    return (
        f"This is a bug in pagehound, not a fault of the file ({type(error).__name__}: {error}). "
        "Please report it, and read the file again after an upgrade."
    )
