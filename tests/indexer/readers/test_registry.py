"""One declaration gives a file type its detection, names and reader."""

import subprocess
import sys
import zipfile
from importlib import import_module

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer.errors import UnsupportedTypeError
from indexer.readers.registry import FILE_TYPES, detect_type, types_named
from tests.files import ROOT
from tests.indexer.printing import ENGLISH, page_of


@pytest.mark.parametrize("file_type", FILE_TYPES.values(), ids=FILE_TYPES)
def test_each_type_has_a_reader_and_a_line_in_the_manual(file_type):
    reader = import_module(f"indexer.readers.{file_type.reader}")
    assert callable(reader.read_content if file_type.structured else reader.open_file)
    assert file_type.label.lower() in (ROOT / "docs/file-types.md").read_text().lower()


def test_names_suffixes_and_groups():
    aliases = {"jpg": "jpeg", ".TIF": "tiff", "txt": "text", "heif": "heic", "pdf": "pdf"}
    assert {alias: types_named(alias) for alias in aliases} == {a: (n,) for a, n in aliases.items()}
    assert types_named("image") == ("tiff", "png", "jpeg", "webp", "heic", "bmp", "gif")
    assert types_named("djvu") == types_named("") == ()


def test_an_archive_that_holds_a_pdf_is_no_pdf(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(page_of(tmp_path / "a.pdf", ENGLISH), "a.pdf")
    assert detect_type(tmp_path / "a.zip") == "zip"


@given(st.binary(min_size=1))
def test_any_bytes_are_a_type_or_are_refused(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "any-bytes"
    path.write_bytes(data)
    try:
        assert detect_type(path) in FILE_TYPES
    except UnsupportedTypeError as error:
        assert str(error).startswith("This is ")


def test_importing_the_registry_loads_no_readers_library():
    script = "import sys, indexer.readers.registry; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert "indexer.readers.registry" in loaded
    assert {"pypdfium2", "cv2", "numpy", "PIL", "pdfminer"}.isdisjoint(loaded)
