"""Runs Tesseract: in this process through its library, or as a command through pytesseract."""

from __future__ import annotations

import os
import re
import shlex
from ctypes import CDLL
from enum import IntEnum
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from indexer.errors import OcrUnavailableError
from indexer.ocr.languages import INSTALL_TESSERACT, data_folder
from indexer.ocr.libtesseract import Recognizer, library
from indexer.ocr.results import OcrWord, lines_in_hocr, lines_of, moved
from indexer.options import Options

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# Pages are shared among processes, so Tesseract's own threads would only contend.
os.environ.setdefault("OMP_THREAD_LIMIT", "1")

# Pages are resampled until their letters are as large as 10-point type at about this resolution.
_NOMINAL_DPI = 300
# The inverted pass costs a quarter of the time; dark bands are inverted beforehand instead.
_VARIABLES = {
    "tessedit_do_invert": "0",
    "textord_tabfind_find_tables": "0",
    "textord_all_prop": "1",  # the test for a fixed pitch is slow, and lines are read whole anyway
    "debug_file": os.devnull,
}
# A loaded model takes 20 to 60 MB.
_MODELS_KEPT = 3
# A page of print scores over 10 for its script; handwriting and noise reach 3 for Arabic.
_SURE_OF_SCRIPT = 5
_LONGEST_SIDE = 32_000  # pixels; Tesseract's coordinates have 16 bits
_CUT_WIDTH = 25  # pixels, wider than a space between words


class Segmentation(IntEnum):
    PAGE = 3
    BLOCK = 6
    LINE = 7


class Tesseract:
    def __init__(self, options: Options) -> None:
        folder = data_folder(options)
        if folder is None:
            raise OcrUnavailableError(INSTALL_TESSERACT)
        self._folder = folder
        engine = options.ocr_engine
        self._library = None if engine == "pytesseract" else library(engine == "tesserocr")
        if engine == "tesserocr" and not self._library:
            raise OcrUnavailableError(
                "The OCR engine is set to run in process, and the library of Tesseract 4.1 or "
                "later cannot be loaded. Install it, or set the engine to auto."
            )

    def describe(self) -> str:
        if self._library:
            return f"version {self._library.TessVersion().decode()}, in process"
        return "as a command"

    def read(self, gray: Pixels, lang: str, mode: Segmentation) -> list[list[OcrWord]]:
        """The words of each line."""
        if min(gray.shape) < 4:
            return []
        if max(gray.shape) > _LONGEST_SIDE:
            return self._read_in_halves(gray, lang, mode)
        if self._library:
            return lines_of(_loaded(self._library, self._folder, lang).read(gray, int(mode)))
        variables = " ".join(f"-c {name}={value}" for name, value in _VARIABLES.items())
        flags = f"--psm {int(mode)} --dpi {_NOMINAL_DPI} {variables}"
        hocr = self._command("image_to_pdf_or_hocr", gray, lang, flags, extension="hocr")
        return lines_in_hocr(hocr.decode())

    def _read_in_halves(self, gray: Pixels, lang: str, mode: Segmentation) -> list[list[OcrWord]]:
        """Cuts the longer side where it is whitest near its middle, which is between lines."""
        axis = int(gray.shape[1] > gray.shape[0])
        start, stop = gray.shape[axis] * 2 // 5, gray.shape[axis] * 3 // 5
        whiteness = gray.mean(axis=1 - axis)[start:stop]
        cut = start + int(np.convolve(whiteness, np.ones(_CUT_WIDTH), "same").argmax())
        first, second = (self.read(half, lang, mode) for half in np.split(gray, [cut], axis))
        across, down = (cut, 0) if axis else (0, cut)
        return first + [moved(line, across, down) for line in second]

    def script(self, gray: Pixels) -> str | None:
        """Tesseract's name for the page's script, whichever way up. It costs most of a second."""
        if not (self._folder / "osd.traineddata").exists():
            return None
        gray = gray[:_LONGEST_SIDE, :_LONGEST_SIDE]
        if self._library:
            found = _loaded(self._library, self._folder, "osd").script(gray)
            return found[0] if found and found[1] > _SURE_OF_SCRIPT else None
        try:
            report = self._command("image_to_osd", gray, "osd", f"--dpi {_NOMINAL_DPI}")
        except OcrUnavailableError:
            return None  # too few letters to tell
        match = re.search(r"Script: (\w+)\s+Script confidence: ([\d.]+)", report)
        return match[1] if match and float(match[2]) > _SURE_OF_SCRIPT else None

    def _command(self, function: str, gray: Pixels, lang: str, flags: str, **more: str) -> Any:
        import pytesseract

        config = f"--tessdata-dir {shlex.quote(str(self._folder))} {flags}"
        try:
            return getattr(pytesseract, function)(gray, lang=lang, config=config, **more)
        except pytesseract.TesseractNotFoundError as error:
            raise OcrUnavailableError(INSTALL_TESSERACT) from error
        except pytesseract.TesseractError as error:
            raise _unloadable(self._folder, lang) from error


@lru_cache(maxsize=_MODELS_KEPT)
def _loaded(loaded: CDLL, folder: Path, lang: str) -> Recognizer:
    try:
        return Recognizer(loaded, folder, lang, _VARIABLES, _NOMINAL_DPI)
    except LookupError as error:
        raise _unloadable(folder, lang) from error


def _unloadable(folder: Path, lang: str) -> OcrUnavailableError:
    return OcrUnavailableError(
        f"Tesseract could not use its data for {lang!r} in {folder}. Install that language again."
    )
