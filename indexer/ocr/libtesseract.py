"""The system's Tesseract library, through its C interface.

The bindings on PyPI either need a compiler or bundle a Tesseract of their own, with GPL code in it.
Where the user has installed tesserocr, its library can be used in the same way.
"""

from __future__ import annotations

import ctypes
import ctypes.util
import shutil
import weakref
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from ctypes import byref, c_char_p, c_float, c_int, c_size_t, c_void_p
from functools import cache
from importlib.metadata import PackageNotFoundError, distribution
from itertools import chain
from os import fsencode
from pathlib import Path
from typing import TYPE_CHECKING, Any

from indexer.model.geometry import Box
from indexer.ocr.results import Part, RawWord, baseline_through

if TYPE_CHECKING:
    from indexer.model.page import Pixels

# Tesseract 4.1 and 5. Earlier ones refuse to start in any locale but C.
_FILES = ("libtesseract.so.5", "libtesseract.5.dylib", "libtesseract.so.4", "libtesseract.4.dylib")
_OLDEST = (4, 1)
_LINE, _WORD = 2, 3  # levels of its iterator
_DEFAULT_ENGINE, _UPRIGHT, _NO_MESSAGES = 3, 0, 6

_P = c_void_p
# From capi.h: what each returns, and then what it takes.
_FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "TessVersion": (c_char_p,),
    "TessDeleteText": (None, _P),
    "TessBaseAPICreate": (_P,),
    "TessBaseAPIDelete": (None, _P),
    "TessBaseAPIInit4": (c_int, _P, c_char_p, c_char_p, c_int, _P, c_int, _P, _P, c_size_t, c_int),
    "TessBaseAPISetPageSegMode": (None, _P, c_int),
    "TessBaseAPISetImage": (None, _P, c_char_p, c_int, c_int, c_int, c_int),
    "TessBaseAPISetSourceResolution": (None, _P, c_int),
    "TessBaseAPIRecognize": (c_int, _P, _P),
    "TessBaseAPIDetectOrientationScript": (c_int, _P, _P, _P, _P, _P),
    "TessBaseAPIGetIterator": (_P, _P),
    "TessBaseAPIClear": (None, _P),
    "TessResultIteratorDelete": (None, _P),
    "TessResultIteratorNext": (c_int, _P, c_int),
    "TessResultIteratorGetUTF8Text": (_P, _P, c_int),
    "TessResultIteratorConfidence": (c_float, _P, c_int),
    "TessResultIteratorGetPageIterator": (_P, _P),
    "TessPageIteratorIsAtBeginningOf": (c_int, _P, c_int),
    "TessPageIteratorBoundingBox": (c_int, _P, c_int, _P, _P, _P, _P),
    "TessPageIteratorBaseline": (c_int, _P, c_int, _P, _P, _P, _P),
    "TessPageIteratorOrientation": (None, _P, _P, _P, _P, _P),
}


@cache
def library(prefer_tesserocr: bool) -> ctypes.CDLL | None:
    """None where it is missing, too old, or built for another processor than this Python."""
    for name in chain(_of_tesserocr() if prefer_tesserocr else (), _of_the_system()):
        with suppress(OSError, AttributeError, ValueError):
            loaded = ctypes.CDLL(name)
            for function, (result, *arguments) in _FUNCTIONS.items():
                declared = getattr(loaded, function)
                declared.restype, declared.argtypes = result, arguments
            if tuple(map(int, loaded.TessVersion().lstrip(b"v").split(b".")[:2])) >= _OLDEST:
                with suppress(AttributeError):  # Leptonica's, which complains of harmless specks
                    loaded.setMsgSeverity(_NO_MESSAGES)
                return loaded
    return None


def _of_tesserocr() -> Iterator[str]:
    with suppress(PackageNotFoundError):
        files = distribution("tesserocr").files or ()
        yield from (str(each.locate()) for each in files if each.name.startswith("libtesseract"))


def _of_the_system() -> Iterator[str]:
    """First the command's own, as Homebrew's and conda's are where the system does not look."""
    if command := shutil.which("tesseract"):
        yield from (str(Path(command).resolve().parents[1] / "lib" / name) for name in _FILES)
    yield from _FILES
    if found := ctypes.util.find_library("tesseract"):
        yield found


class Recognizer:
    """One language's loaded model."""

    def __init__(
        self, loaded: ctypes.CDLL, folder: Path, lang: str, variables: Mapping[str, str], dpi: int
    ) -> None:
        self._c, self._dpi = loaded, dpi
        self._api = loaded.TessBaseAPICreate()
        weakref.finalize(self, loaded.TessBaseAPIDelete, self._api)
        names, values = (
            (c_char_p * len(variables))(*map(str.encode, each))
            for each in (variables, variables.values())
        )
        if loaded.TessBaseAPIInit4(
            *(self._api, fsencode(folder), lang.encode(), _DEFAULT_ENGINE, None, 0),
            *(names, values, len(variables), 0),
        ):
            raise LookupError(lang)

    def read(self, gray: Pixels, segmentation: int) -> list[Part]:
        """Five times as quick as having Tesseract write hOCR, a thirtieth of a page's time."""
        self._c.TessBaseAPISetPageSegMode(self._api, segmentation)
        with self._looking_at(gray):
            if self._c.TessBaseAPIRecognize(self._api, None):
                raise RuntimeError("Tesseract gave up on it")
            if not (words := self._c.TessBaseAPIGetIterator(self._api)):
                return []
            try:
                return list(self._parts(words))
            finally:
                self._c.TessResultIteratorDelete(words)

    def script(self, gray: Pixels) -> tuple[str, float] | None:
        """Its name, and how sure that is."""
        name, confidence = c_char_p(), c_float()
        with self._looking_at(gray):
            found = self._c.TessBaseAPIDetectOrientationScript(
                self._api, byref(c_int()), byref(c_float()), byref(name), byref(confidence)
            )
            return (name.value.decode(), confidence.value) if found and name.value else None

    @contextmanager
    def _looking_at(self, gray: Pixels) -> Iterator[None]:
        height, width = gray.shape
        self._c.TessBaseAPISetImage(self._api, gray.tobytes(), width, height, 1, width)  # copies it
        self._c.TessBaseAPISetSourceResolution(self._api, self._dpi)
        try:
            yield
        finally:
            self._c.TessBaseAPIClear(self._api)

    def _parts(self, words: int) -> Iterator[Part]:
        c, has_more = self._c, True
        place = c.TessResultIteratorGetPageIterator(words)  # the same iterator, as its base class
        while has_more:
            if text := c.TessResultIteratorGetUTF8Text(words, _WORD):
                word = ctypes.string_at(text).decode(errors="replace")
                c.TessDeleteText(text)
                if c.TessPageIteratorIsAtBeginningOf(place, _LINE):
                    yield self._line_start(place)
                ink = Box(*map(float, _four(c.TessPageIteratorBoundingBox, place, _WORD)))
                yield RawWord(word, ink, int(c.TessResultIteratorConfidence(words, _WORD)))
            has_more = c.TessResultIteratorNext(words, _WORD)

    def _line_start(self, place: int) -> Part:
        if _four(self._c.TessPageIteratorOrientation, place)[0] != _UPRIGHT:
            return None
        left, _, _, bottom = _four(self._c.TessPageIteratorBoundingBox, place, _LINE)
        x0, y0, x1, y1 = _four(self._c.TessPageIteratorBaseline, place, _LINE)
        return baseline_through((x0, y0), (x1, y1), left, bottom)


def _four(function: Any, *arguments: int) -> list[int]:
    """What a function writes to its last four arguments, each of four bytes."""
    results = [c_int() for _ in range(4)]
    function(*arguments, *map(byref, results))
    return [each.value for each in results]
