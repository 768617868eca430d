import pytest

from indexer.cv.render import font_files
from tests.indexer.cv import cvs


@pytest.fixture(autouse=True)
def _a_machine_without_fonts(monkeypatch):
    monkeypatch.setattr(font_files, "system_folders", list)


@pytest.fixture(scope="session")
def templates(tmp_path_factory):
    """What is learnt from each design."""
    folder = tmp_path_factory.mktemp("cvs")
    return {make: cvs.learn(make(folder / f"{make.__name__}.pdf")) for make in cvs.DESIGNS}


@pytest.fixture
def xml(templates):
    return templates[cvs.one_column]["xml"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "cv.pdf"
