"""Following folders, on a clock that the test turns. Nothing is read: being entered is enough."""

import os
import shutil
import subprocess
import time
from contextlib import closing
from dataclasses import replace
from types import SimpleNamespace

import pytest

from jobs.watch import debounce, watcher
from jobs.watch.events import FileEvents
from jobs.watch.watcher import Watcher
from store.catalog.records import Failure, State
from store.library import file_id
from tests.files import until, write_pdf


class Watch:
    def __init__(self, library, folder):
        self.library, self.folder, self.now = library, folder, 1000.0
        self.watcher = Watcher(library, [folder])

    def wait(self, seconds=30, step=5):
        for _ in range(round(seconds / step)):
            self.now += step
            while self.watcher.advance():
                pass
        return self.held()

    def held(self):
        """Each path's document number, which is new whenever it would be read again."""
        return {
            each.path.relative_to(self.folder).as_posix(): record.number
            for record in self.library.all_records()
            for each in record.locations
        }

    def restart(self):
        self.close()
        self.watcher = Watcher(self.library, [self.folder])

    def close(self):
        self.watcher.close()


@pytest.fixture
def folder(tmp_path):
    write_pdf(tmp_path / "in" / "a.pdf", "The wheat is ripe.")
    write_pdf(tmp_path / "in" / "sub" / "b.pdf", "The rye is green and tall.")
    return tmp_path / "in"


@pytest.fixture
def hearing(library, folder, monkeypatch):
    with closing(Watch(library, folder)) as watch:
        clock = SimpleNamespace(monotonic=lambda: watch.now, time=time.time)
        for module in (debounce, watcher):
            monkeypatch.setattr(module, "time", clock)
        assert set(watch.wait()) == {"a.pdf", "sub/b.pdf"}
        yield watch


@pytest.fixture
def watch(hearing, monkeypatch):
    """As on a share that sends no events."""
    monkeypatch.setattr(FileEvents, "take", lambda self: ([], False))
    return hearing


@pytest.mark.parametrize("while_off", [False, True])
def test_new_changed_moved_and_deleted_files(watch, folder, while_off):
    write_pdf(folder / "gone.pdf", "Oats.")
    before = watch.wait()
    (folder / "gone.pdf").unlink()
    (folder / "sub").rename(folder / "moved")
    write_pdf(folder / "a.pdf", "The wheat has been cut.")
    write_pdf(folder / "new.pdf", "Barley.")
    if while_off:
        watch.restart()
    after = watch.wait()
    assert set(after) == {"a.pdf", "moved/b.pdf", "new.pdf"}
    assert after["moved/b.pdf"] == before["sub/b.pdf"]
    assert watch.library.catalog.file_state(folder / "a.pdf").document_id == file_id(
        folder / "a.pdf"
    )


def test_events_are_quicker_than_polling(hearing, folder):
    hearing.library.settings = replace(hearing.library.settings, poll_seconds=10**9)
    hearing.wait()

    def is_noticed():  # written until the watch, which a thread sets up, is in place
        write_pdf(folder / "new.pdf", "Barley.")
        time.sleep(0.1)
        return "new.pdf" in hearing.wait()

    until(is_noticed, 20)
    (folder / "a.pdf").unlink()
    until(lambda: "a.pdf" not in hearing.wait(), 20)


def test_a_flood_is_taken_in_portions_and_loses_no_moved_file(watch, folder, monkeypatch):
    monkeypatch.setattr(debounce, "MOST_WAITING", 1)
    before = watch.held()
    for number in range(5):
        write_pdf(folder / f"new-{number}.pdf", "Barley. " * (10 + number))
    (folder / "a.pdf").rename(folder / "z.pdf")
    assert len(watch.wait(15)) < 7
    after = watch.wait(60)
    assert (len(after), after["z.pdf"]) == (7, before["a.pdf"])


def test_files_that_swap_names_are_not_read_again(watch, folder):
    before = watch.held()
    (folder / "a.pdf").rename(folder / "c")
    (folder / "sub/b.pdf").rename(folder / "a.pdf")
    (folder / "c").rename(folder / "sub/b.pdf")
    assert watch.wait() == {"a.pdf": before["sub/b.pdf"], "sub/b.pdf": before["a.pdf"]}


def test_a_file_that_is_missed_once_is_not_forgotten(watch, folder, tmp_path):
    before = watch.held()
    (folder / "a.pdf").rename(tmp_path / "aside")
    watch.wait(10, step=10)
    (tmp_path / "aside").rename(folder / "z.pdf")
    assert watch.wait()["z.pdf"] == before["a.pdf"]


def test_a_file_that_is_being_written_is_entered_once(watch, folder, tmp_path):
    whole, before = write_pdf(tmp_path / "whole.pdf", "Barley.").read_bytes(), watch.held()
    for written in (b"", whole[: len(whole) // 2]):
        (folder / "slow.pdf").write_bytes(written)
        assert watch.wait() == before
    (folder / "slow.pdf").write_bytes(whole)
    assert set(watch.wait()) == {*before, "slow.pdf"}


def test_a_pause_past_the_longest_wait_leaves_no_remnant(watch, folder):
    (folder / "slow.pdf").touch()
    watch.wait(100)
    assert [each.name for each in watch.library.all_records(State.FAILED)] == ["slow.pdf"]
    write_pdf(folder / "slow.pdf", "Barley.")
    watch.wait()
    assert [each.state for each in watch.library.all_records()] == [State.QUEUED] * 3


@pytest.mark.parametrize("leaves_mount_point", [False, True])
def test_a_folder_that_is_away_keeps_its_documents(watch, folder, leaves_mount_point, caplog):
    before, away = watch.held(), folder.rename(folder.with_name("away"))
    if leaves_mount_point:
        folder.mkdir()
    assert watch.wait() == before
    assert len([each for each in caplog.messages if str(folder) in each]) == 1
    watch.restart()
    assert watch.wait() == before
    (away / "a.pdf").unlink()
    away.replace(folder)
    assert watch.wait() == {"sub/b.pdf": before["sub/b.pdf"]}


def test_a_disk_that_is_unmounted_below_the_folder_keeps_its_documents(watch, folder):
    (disk := folder / "disk").mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "tmpfs", disk], check=False).returncode:
        pytest.skip("This user may not mount.")
    try:
        write_pdf(disk / "c.pdf", "Barley.")
        before = watch.wait()
    finally:
        subprocess.run(["umount", disk], check=True)
    assert "disk/c.pdf" in before
    assert watch.wait() == before


def test_a_link_whose_target_is_away_keeps_its_documents(watch, folder, tmp_path):
    (folder / "link").symlink_to(write_pdf(tmp_path / "far" / "c.pdf", "Barley.").parent)
    before = watch.wait()
    shutil.rmtree(tmp_path / "far")
    assert watch.wait() == before
    (folder / "link").unlink()
    assert set(before) - set(watch.wait()) == {"link/c.pdf"}


def test_a_folder_that_is_emptied_loses_its_documents(watch, folder):
    shutil.rmtree(folder / "sub")
    (folder / "a.pdf").unlink()
    assert watch.wait() == {}


def test_odd_things_do_no_harm_and_nothing_is_written(watch, folder):
    latin = os.fsdecode(b"caf\xe9.txt")
    for name in (".hidden.txt", "~$draft.txt", "big.pdf.part", latin):
        (folder / name).write_text(f"The barley is in {name!r}.")
    (folder / "sub" / "loop").symlink_to(folder)
    (folder / "itself").symlink_to(folder / "itself")
    os.mkfifo(folder / "pipe")

    def state():
        return {each: each.lstat().st_ctime_ns for each in (folder, *folder.rglob("*"))}

    before = state()
    assert set(watch.wait()) == {"a.pdf", "sub/b.pdf", latin}
    assert state() == before
    (folder / latin).unlink()
    assert latin not in watch.wait()


def test_a_removal_is_not_undone_until_the_file_changes(watch, folder):
    watch.library.remove(file_id(folder / "a.pdf"))
    assert "a.pdf" not in watch.wait()
    write_pdf(folder / "a.pdf", "The wheat has been cut.")
    assert "a.pdf" in watch.wait()


def test_what_failed_while_its_folder_was_away_is_queued_when_it_is_back(watch, folder):
    catalog, away = watch.library.catalog, folder.rename(folder.with_name("away"))
    record = catalog.claim("test 1 1 a", 60)
    catalog.fail(record.id, "test 1 1 a", Failure(State.FAILED, "It is gone.", transient=True))
    watch.wait()
    away.rename(folder)
    watch.wait()
    assert watch.library.record(record.id).state is State.QUEUED
