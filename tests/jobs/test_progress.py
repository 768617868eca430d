import pytest

from jobs.ingest.progress import Progress
from jobs.processes.scheduler import JobState
from jobs.processes.tasks import FileOpened


def test_time_left_counts_unread_pages_and_unopened_files(monkeypatch):
    monkeypatch.setattr(Progress, "seconds", 10.0)
    progress = Progress(files=4, files_done=1)
    progress.update(
        [JobState(None, FileOpened(10, b""), 10)], [JobState(None, FileOpened(30, b""), 10)]
    )
    assert (progress.pages_done, progress.pages_per_second) == (20, 2)
    assert progress.seconds_left == pytest.approx((20 + 2 * 20) / 2)
