import os
import time
from contextlib import closing

from jobs.ingest.discovery import FoundFile, discover
from jobs.ingest.enqueue import IngestOptions, enqueue_paths
from jobs.ingest.priority import RECENT_SECONDS, by_priority
from store.library import Library
from store.settings import Settings


def test_finds_each_real_file_once_with_its_folder(tmp_path):
    root = tmp_path / "archive"
    for name in ("b.pdf", "2024/a.pdf", ".git/x", "~$b.docx", "c.pdf.part", "Thumbs.db", "data/x"):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text("x")
    (root / "2024" / "loop").symlink_to(root)
    (root / "dangling").symlink_to(root / "gone")
    os.mkfifo(root / "pipe")
    found = list(discover([root], avoid=root / "data"))
    assert [(each.folder, each.path.name) for each in found if isinstance(each, FoundFile)] == [
        ("archive/2024", "a.pdf"),
        ("archive", "b.pdf"),
    ]
    assert [each.path.name for each in found if not isinstance(each, FoundFile)] == ["dangling"]


def test_a_file_that_is_named_is_taken_even_if_hidden(tmp_path):
    (tmp_path / ".notes").write_text("x")
    assert [each.folder for each in discover([tmp_path / ".notes"])] == [tmp_path.name]


def test_recent_files_come_before_old_ones_and_quick_before_slow(tmp_path):
    sizes = {"a-old.txt": 1, "b-scan.png": 10, "c-large.pdf": 500_000, "d-small.pdf": 20}
    for name, size in sizes.items():
        (tmp_path / name).write_bytes(b"x" * size)
    os.utime(tmp_path / "a-old.txt", (0, time.time() - 2 * RECENT_SECONDS))
    ordered = [each.path.name[0] for each in by_priority(discover([tmp_path]))]
    assert ordered == ["d", "c", "b", "a"]


def test_a_folder_is_queued_in_that_order(tmp_path):
    (folder := tmp_path / "files").mkdir()
    for name, repeats in (("a", 30), ("b", 1), ("c", 10)):
        (folder / f"{name}.txt").write_text("The tide was high. " * repeats)
    with closing(Library(Settings(data=tmp_path / "data"))) as library:
        queued = list(enqueue_paths(library, [folder], IngestOptions()))
    assert [each.name.stem for each in queued] == ["b", "c", "a"]
