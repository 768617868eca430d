"""Lists of `path,category`, as people and Excel save them."""

import io

import openpyxl
import pytest

from jobs.categories.label_lists import Labelled, file_of, read_labels, records_of
from jobs.ingest.enqueue import IngestOptions, enqueue_paths
from store.errors import RefusedError
from store.library import file_id
from tests.files import write_pdf

CLEAN = "path,category\nscans/a b.pdf,Sözleşme\nscans/görüş.pdf,Başvuru dilekçesi\n"
ROWS = [("scans/a b.pdf", "Sözleşme"), ("scans/görüş.pdf", "Başvuru dilekçesi")]


def workbook():
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in (("Path", "Category"), *ROWS):
        book.active.append(row)
    book.save(out)
    return out.getvalue()


FORMS = {
    "clean": CLEAN.encode(),
    "Excel UTF-8": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "Excel in Turkey": CLEAN.replace(",", ";").replace("\n", "\r\n").encode("cp1254"),
    "Excel Unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "old Mac": CLEAN.replace("\n", "\r").encode(),
    "declared": f"sep=;\n{CLEAN.replace(',', ';')}".encode(),
    "no header": CLEAN.partition("\n")[2].encode(),
    "another header": CLEAN.replace("path,category", "Dosya,Tür").encode(),
    "title and blanks": f"Labels of May,\n,\n{CLEAN},\n\n".encode(),
    "other order": "".join(
        f'1, "{b}", {a} \n' for a, b in [("FILE_NAME", "Label"), *ROWS]
    ).encode(),
    "repeated": (CLEAN + "scans/a b.pdf,SOZLESME\n").encode(),
    "workbook": workbook(),
}


@pytest.mark.parametrize("data", FORMS.values(), ids=FORMS)
def test_every_form_gives_the_same_rows(data):
    assert read_labels(data) == (ROWS, [])


def test_a_file_without_a_category_is_passed_over_with_a_warning():
    rows, (warning,) = read_labels(f"{CLEAN}c.pdf,\n".encode())
    assert rows == ROWS and warning.endswith("passed over: 1.")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        *(
            (each, "two columns")
            for each in (b"", b"a.pdf\nb.pdf\n", b"path,category\n", b"%PDF-1")
        ),
        (b"PK\x03\x04", "workbook cannot be read"),
        (b"a.pdf,x\na.pdf,y\n", "calls a.pdf both x and y"),
        (b"a.pdf," + b"x" * 201, "200 characters"),
    ],
)
def test_a_bad_list_is_refused(data, message):
    with pytest.raises(RefusedError, match=message):
        read_labels(data)


def test_paths_start_at_the_list_and_may_be_written_as_on_windows(tmp_path):
    (tmp_path / "in").mkdir()
    (file := tmp_path / "in" / "a.pdf").touch()
    for written in ("in/a.pdf", "in\\a.pdf", "./in/../in/a.pdf", str(file)):
        assert file_of(written, tmp_path) == file
    assert [file_of(each, tmp_path) for each in ("in", "a.pdf", "x" * 5000)] == [None] * 3


def test_rows_find_their_documents_by_the_end_of_their_path(library):
    places = ("a.pdf", "may"), ("a.pdf", "june"), ("b.pdf", "may")
    ids = [library.upload(io.BytesIO(repr(each).encode()), *each).id for each in places]
    paths = "C:\\Scans\\June\\a.pdf", "B.PDF", "a.pdf", "c.pdf", "."
    found = records_of(library, [Labelled(path, "x") for path in paths])
    assert [record and record.id for record in found] == [*ids[1:], None, None, None]


def test_of_two_rows_for_files_of_one_name_the_closer_has_the_document(open_library, tmp_path):
    library, path = open_library(), write_pdf(tmp_path / "invoice" / "1.pdf", "Due.")
    list(enqueue_paths(library, [path], IngestOptions()))
    rows = [Labelled("invoice/1.pdf", "invoice"), Labelled("contract/1.pdf", "contract")]
    assert [each and each.name for each in records_of(library, rows)] == ["1.pdf", None]


def test_a_label_given_to_a_file_past_the_limit_stays_once_it_is_read(open_library, tmp_path):
    strict, path = open_library(max_file_mb=1), tmp_path / "long.txt"
    path.write_text("Wheat. " * 200_000)
    list(enqueue_paths(strict, [path], IngestOptions(category="grain")))
    library = open_library(like=strict.settings, max_file_mb=2)
    list(enqueue_paths(library, [path], IngestOptions()))
    assert library.record(file_id(path)).labels == {"category": "grain"}
