import os

from jobs.ingest.discovery import FoundFile, discover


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
