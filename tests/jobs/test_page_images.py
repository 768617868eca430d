import io
from contextlib import closing
from dataclasses import replace

import pytest
from PIL import Image

from indexer.errors import ExtractionError
from jobs import page_images as module
from jobs.page_images import ImageRequest, PageImages
from tests.files import SAMPLES
from tests.jobs.faults import hang


@pytest.fixture
def record(library):
    return library.upload(io.BytesIO((SAMPLES / "estuary-report.pdf").read_bytes()), "a.pdf")


def test_the_cache_is_bounded_and_keeps_what_is_in_use(library, record):
    library.settings = replace(library.settings, cache_mb=1)
    folder, kept = library.pictures_folder(record.id), ImageRequest(1, 320)
    with closing(PageImages(library)) as pictures:
        drawn = 0
        for width in range(1000, 1008):
            drawn += len(pictures.get(record, ImageRequest(1, width)))
            assert Image.open(io.BytesIO(pictures.get(record, kept))).width == 320
            assert sum(file.stat().st_size for file in folder.iterdir()) <= 2**20
    assert drawn > 2**20
    assert (folder / kept.file_name).exists()
    library.remove(record.id)
    assert not folder.exists()


def test_a_page_that_hangs_is_given_up_and_others_are_still_drawn(library, record, monkeypatch):
    settings = library.settings
    with closing(PageImages(library)) as pictures:
        with monkeypatch.context() as patch:
            patch.setattr(module, "draw", hang)
            patch.setattr(library, "settings", replace(settings, render_seconds=1))
            with pytest.raises(ExtractionError, match="took more than 1 second"):
                pictures.get(record, ImageRequest(1, 320))
        with pytest.raises(ExtractionError):  # remembered
            pictures.get(record, ImageRequest(1, 320))
        assert pictures.get(record, ImageRequest(2, 320)).startswith(b"\xff\xd8")
