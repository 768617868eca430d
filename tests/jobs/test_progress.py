import pytest

from jobs.progress import Progress
from jobs.reading import Reading
from jobs.tasks import Surveyed


def test_time_left_counts_unread_pages_and_unopened_files(monkeypatch):
    monkeypatch.setattr(Progress, "seconds", 10.0)
    progress = Progress(files=4, files_done=1)
    progress.update([Reading(None, Surveyed(10, b""), 10)], [Reading(None, Surveyed(30, b""), 10)])
    assert (progress.pages_done, progress.pages_per_second) == (20, 2)
    assert progress.seconds_left == pytest.approx((20 + 2 * 20) / 2)
