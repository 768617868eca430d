"""Which Tesseract does the reading."""

import numpy as np
import pytest

from indexer import Options
from indexer.errors import OcrUnavailableError
from indexer.ocr import libtesseract, tesseract
from indexer.ocr.tesseract import Segmentation, Tesseract

BLANK = np.full((50, 200), 255, np.uint8)


def test_the_systems_library_reads_in_process(monkeypatch):
    monkeypatch.delattr(Tesseract, "_command")
    assert Tesseract(Options()).read(BLANK, "eng", Segmentation.PAGE) == []
    assert Tesseract(Options()).describe().endswith("in process")
    assert "tesserocr" not in libtesseract.library(False)._name


def test_without_a_library_the_command_reads(monkeypatch):
    monkeypatch.setattr(libtesseract, "_of_the_system", lambda: ["no such library", "libm.so.6"])
    monkeypatch.setattr(libtesseract, "_of_tesserocr", list)
    monkeypatch.setattr(tesseract, "library", libtesseract.library.__wrapped__)
    assert Tesseract(Options()).read(BLANK, "eng", Segmentation.PAGE) == []
    with pytest.raises(OcrUnavailableError, match="set the engine to auto"):
        Tesseract(Options(ocr_engine="tesserocr"))


def test_damaged_language_data_is_named(tmp_path):
    (tmp_path / "eng.traineddata").write_bytes(b"")
    with pytest.raises(OcrUnavailableError, match="Install that language again"):
        Tesseract(Options(tessdata=tmp_path)).read(BLANK, "eng", Segmentation.LINE)
