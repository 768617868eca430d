"""The files inside a ZIP, a tar or a PDF."""

import ctypes
import io
import tarfile

import pypdfium2
import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer import Options, errors
from indexer.readers import inner_files
from indexer.readers.inner import split_path
from tests.indexer.readers.structured import outline, read, written, zipped

MEMBERS = {"../../up.txt": b"up", "a/b/c.txt": b"deep", "up.txt": b"again", "a/._c.txt": b"junk"}


def tarred(path, members, compression=""):
    with tarfile.open(path, f"w:{compression}") as archive:
        for name, data in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(data)
            archive.addfile(member, io.BytesIO(data))
    return path


@pytest.fixture(params=["zip", "", "gz", "bz2", "xz"])
def archive(request, tmp_path):
    path = tmp_path / "upload"
    return zipped(path, MEMBERS) if request.param == "zip" else tarred(path, MEMBERS, request.param)


def test_members_and_listing(archive):
    assert [(f.key, f.folder, f.name, f.read()) for f in inner_files(archive, Options())] == [
        ("up.txt", "", "up.txt", b"up"),
        ("a/b/c.txt", "a/b", "c.txt", b"deep"),
        ("up.txt//2", "", "up.txt", b"again"),
    ]
    assert ("furniture", "a/b/c.txt") in outline(read(archive))


@pytest.mark.parametrize("limit", ["max_members", "max_unpacked_bytes", "max_nesting"])
def test_limits(archive, limit):
    with pytest.raises(errors.LimitError, match="raise the limit"):
        list(inner_files(archive, Options(**{limit: 2}), depth=2))


def test_a_bad_member_costs_only_itself(tmp_path):
    path = zipped(tmp_path / "a", {"locked": b"1", "broken": b"sound", "good": b"3"})
    data = bytearray(path.read_bytes().replace(b"sound", b"noise"))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    files = inner_files(written(path, data), Options())
    for error in (errors.PasswordError, errors.UnreadableFileError):
        with pytest.raises(error):
            next(files).read()
    next(files).save(tmp_path / "saved")
    assert (tmp_path / "saved").read_bytes() == b"3"


def test_a_tar_cut_short_keeps_what_came_before(tmp_path):
    path = tarred(tmp_path / "a", {"first": b"1", "second": bytes(9000)})
    written(path, path.read_bytes()[:4000])
    assert "cut short" in read(path).warnings[0]
    assert next(each.read() for each in inner_files(path, Options())) == b"1"


def test_a_file_attached_to_a_pdf(tmp_path):
    pdf = pypdfium2.PdfDocument.new()
    pdf.new_page(100, 100)
    pdf.new_attachment("budget.txt").set_data(b"Doubles")
    pdf.new_attachment("Press Quality.joboptions").set_data(b"<< /Binding /Left >>")
    pdf.save(tmp_path / "a")
    files = [(each.name, each.read()) for each in inner_files(tmp_path / "a", Options())]
    assert files == [("budget.txt", b"Doubles")]
    assert list(inner_files(written(tmp_path / "b", "Plain text"), Options())) == []


def test_files_attached_to_any_page_of_a_long_pdf(tmp_path, monkeypatch):
    monkeypatch.setattr("indexer.readers.pdf.pdfium.attachments.PAGES_IN_ONE_OPENING", 2)
    pdf, raw, wanted = pypdfium2.PdfDocument.new(), pypdfium2.raw, []
    for number in range(5):
        name, page = f"{number}.txt", pdf.new_page(100, 100)
        note = raw.FPDFPage_CreateAnnot(page, raw.FPDF_ANNOT_FILEATTACHMENT)
        wide = (ctypes.c_ushort * (len(name) + 1))(*map(ord, name))
        attached = pypdfium2.PdfAttachment(raw.FPDFAnnot_AddFileAttachment(note, wide), pdf)
        attached.set_data(data := b"Page %d" % number)
        raw.FPDFPage_CloseAnnot(note)
        wanted.append((name, data))
    pdf.save(tmp_path / "a")
    assert [(each.name, each.read()) for each in inner_files(tmp_path / "a", Options())] == wanted


@given(st.text("./\\a \x00\n"))
def test_no_name_leads_out(path):
    folder, name = split_path(path)
    assert name.isprintable() and "/" not in name
    assert {"", ".", ".."}.isdisjoint([name, *(folder.split("/") if folder else ())])
