"""Correcting, tagging, saving and handing on, from the command line."""

import csv
import json
import shutil

import openpyxl
import pypdfium2 as pdfium

from tests.files import SAMPLES, get_json, pagehound, serving, until, write_pdf


def test_what_was_typed_outlasts_saving_and_moving_the_file(tmp_path):
    data, folder = tmp_path / "data", tmp_path / "files"
    path = write_pdf(folder / "a.pdf", "The wheat is in.")

    def run(*arguments):
        done = pagehound(*arguments, data=data)
        assert done.returncode == 0, done.stderr
        return done.stdout

    run("index", folder)
    edited = run("edit", path, "--title", "Harvest", "--total", "1.200,50", "--date", "3 May 2021")
    assert json.loads(edited)["facts"]["total"] == "1200.50"
    run("tag", "farm", "--query", "wheat")
    run("saved", "add", "Barley", "barley", "--tag", "malt")
    write_pdf(path, "The wheat and the barley are in.")
    run("index", folder)
    path.rename(folder / "b.pdf")
    run("index", folder)
    (row,) = csv.DictReader(run("search", "barley", "--facts").splitlines())
    assert [row[name] for name in ("title", "date", "total", "tags")] == [
        "Harvest",
        "2021-05-03",
        "1200.50",
        "farm, malt",
    ]
    assert "\tBarley\t1 new\t" in run("saved", "list")
    assert row["id"] in run("saved", "open", "barley")
    run("tag", "farm", row["id"], "--remove")
    run("tag", "--undo")
    assert run("tag") == "1\tfarm\n1\tmalt\n"
    refused = pagehound("edit", row["id"], "--total", "much", data=data)
    assert (refused.returncode, "Write it as 1234.50" in refused.stderr) == (2, True)


def test_a_running_server_tags_what_comes_to_match(tmp_path):
    data, folder = tmp_path / "data", tmp_path / "files"
    folder.mkdir()
    pagehound("saved", "add", "Barley", "barley", "--tag", "malt", data=data)
    with serving(folder, data=data) as server:
        (folder / "a.txt").write_text("The barley is in.")
        assert until(lambda: get_json(f"{server.url}/api/v1/tags")["tags"]) == {"malt": 1}


def test_one_table_and_duplicates(sample_data, tmp_path):
    pagehound("search", "name:estuary", "--table", tmp_path / "rows.xlsx", data=sample_data)
    rows = list(openpyxl.load_workbook(tmp_path / "rows.xlsx").active.values)
    assert rows[0][:2] == ("Gauge", "Peak 2023") and rows[1][:2] == ("Outer Bar", 4.62)
    copy = tmp_path / "copy.pdf"
    copy.write_bytes((SAMPLES / "vodostaj.pdf").read_bytes() + b"\n")
    pagehound("index", copy, data=sample_data)
    assert (
        pagehound("duplicates", data=sample_data).stdout == f"{SAMPLES / 'vodostaj.pdf'}\t{copy}\n"
    )


def test_extract_writes_markdown_and_a_pdf_and_never_over_an_original(tmp_path):
    report, scan = (
        shutil.copy(SAMPLES / x, tmp_path) for x in ("estuary-report.pdf", "harbour-letter.png")
    )
    options = "--out", tmp_path, "--markdown", "--pdf", "--figures"
    assert pagehound("extract", report, scan, *options, data=tmp_path / "data").returncode == 0
    assert (tmp_path / "estuary-report.pdf").read_bytes() == (
        SAMPLES / "estuary-report.pdf"
    ).read_bytes()
    assert "(estuary-report.pdf.figure-1.png)" in (tmp_path / "estuary-report.pdf.md").read_text()
    assert (tmp_path / "estuary-report.pdf.figure-1.png").exists()
    with pdfium.PdfDocument(tmp_path / "harbour-letter.pdf") as pdf:
        assert "sluice" in pdf[0].get_textpage().get_text_range()
