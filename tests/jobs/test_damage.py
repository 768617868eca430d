"""What `check` does where the store itself is at fault."""

import io
from datetime import timedelta

from jobs.maintenance.check import faults
from store.catalog.mongo import maintenance
from tests.documents import put
from tests.files import pagehound


def test_a_damaged_sqlite_file_is_reported_and_left_as_it_is(open_library):
    library = open_library()
    for number in range(40):
        put(library, f"{number}.pdf", *(f"Field {number} has {n} sheaves." for n in range(30)))
    library.catalog.scrub()
    library.close()
    path = library.settings.data / "catalog.sqlite"
    damaged = path.read_bytes()[:-20_000] + b"\xff" * 20_000
    path.write_bytes(damaged)
    done = pagehound("check", "--repair", data=library.settings.data)
    assert (done.returncode, path.read_bytes() == damaged) == (1, True)
    assert "damaged" in done.stdout + done.stderr
    assert "import" in (done.stdout + done.stderr).lower()


def test_repair_drops_an_original_that_a_killed_upload_left_in_mongodb(open_library, monkeypatch):
    library = open_library("mongodb")
    library.flush_all()
    kept = library.upload(io.BytesIO(b"Barley."), "kept.txt")
    lost = library.upload(io.BytesIO(b"Oats."), "lost.txt")
    database = library.catalog._db.raw
    database.documents.delete_one({"_id": lost.id})
    assert list(faults(library)) == []  # it may still be on its way in
    monkeypatch.setattr(maintenance, "STRAY_AFTER", timedelta(seconds=-5))
    [fault] = faults(library)
    fault.repair()
    assert [each["filename"] for each in database["originals.files"].find()] == [kept.id]
    assert library.original(kept).read_bytes() == b"Barley."


def test_an_export_whose_list_an_editor_saved_as_utf_16(open_library, tmp_path):
    put(library := open_library(), "köprü.pdf", "Wheat.")
    assert pagehound("export", tmp_path / "out", data=library.settings.data).returncode == 0
    path = tmp_path / "out" / "documents.jsonl"
    path.write_text(path.read_text("utf-8"), "utf-16")
    other = open_library()
    assert pagehound("import", tmp_path / "out", data=other.settings.data).returncode == 0
    assert [each.name for each in other.all_records()] == ["köprü.pdf"]
