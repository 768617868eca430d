"""The embedded store's formats are versioned."""

import shutil
import sqlite3
from contextlib import closing

import pytest

from indexer.model import serialization
from store.catalog.sqlite import database
from store.errors import NewerFormatError, UnavailableError
from store.index.tantivy import formats
from store.library import Library
from store.settings import Settings
from tests.documents import put, texts


@pytest.fixture
def settings(tmp_path):
    with closing(Library.open(Settings(data=tmp_path))) as library:
        put(library, "a.pdf", "Wheat.")
    return library.settings


def found_after_opening(settings):
    with closing(Library.open(settings)) as library:
        library.flush_all()
        return texts(library, "wheat")


def sql(settings, statement):
    with closing(sqlite3.connect(settings.data / "catalog.sqlite")) as connection:
        return connection.execute(statement).fetchall()


def test_a_later_migration_runs_once_and_keeps_the_documents(settings, monkeypatch):
    steps = [*database.MIGRATIONS, ("ALTER TABLE documents ADD later DEFAULT 7",)]
    monkeypatch.setattr(database, "MIGRATIONS", steps)
    assert found_after_opening(settings) == found_after_opening(settings) == ["Wheat."]
    assert sql(settings, "SELECT later FROM documents") == [(7,)]


def test_a_migration_that_fails_changes_nothing(settings, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(
            database,
            "MIGRATIONS",
            [*database.MIGRATIONS, ("DROP TABLE parts", "BAD")],
        )
        with pytest.raises(UnavailableError):
            Library.open(settings)
    assert sql(settings, "SELECT count(*) FROM parts") == [(2,)]


def test_a_newer_catalog_is_refused_untouched(settings):
    sql(settings, "PRAGMA user_version = 99")
    before = (settings.data / "catalog.sqlite").read_bytes()
    with pytest.raises(NewerFormatError, match="Upgrade pagehound"):
        Library.open(settings)
    assert (settings.data / "catalog.sqlite").read_bytes() == before


def test_a_newer_index_is_refused_untouched(settings):
    newer = next(settings.data.glob("index/*")).rename(settings.data / "index" / "format-99")
    with pytest.raises(NewerFormatError, match="Upgrade pagehound"):
        Library.open(settings)
    assert list(newer.parent.iterdir()) == [newer]


def test_a_newer_extraction_is_not_discarded(settings, monkeypatch):
    shutil.rmtree(settings.data / "index")
    with monkeypatch.context() as patch, pytest.raises(NewerFormatError):
        patch.setattr(serialization, "FORMAT_VERSION", 0)
        found_after_opening(settings)
    assert found_after_opening(settings) == ["Wheat."]


def test_an_index_of_an_older_format_is_built_anew(settings, monkeypatch):
    monkeypatch.setattr(formats, "INDEX_FORMAT", 99)
    assert found_after_opening(settings) == ["Wheat."]
    assert [each.name for each in (settings.data / "index").iterdir()] == ["format-99"]


@pytest.mark.parametrize("file", ["meta.json", ".managed.json", "generation", "*.term", "*.store"])
@pytest.mark.parametrize("damage", [b"", b"\xff" * 300, None])
def test_a_damaged_index_is_built_again(settings, file, damage):
    path = next(settings.data.glob(f"index/*/{file}"))
    path.unlink() if damage is None else path.write_bytes(damage)
    assert found_after_opening(settings) == ["Wheat."]


def test_an_sqlite_that_is_too_old_is_named(open_library, monkeypatch):
    monkeypatch.setattr("sqlite3.sqlite_version_info", (3, 34, 1))
    with pytest.raises(UnavailableError, match=r"needs SQLite 3\.35 or later"):
        open_library()
