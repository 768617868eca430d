import pytest

from tests.indexer.tables.printing import Printer


@pytest.fixture
def page(tmp_path):
    return Printer(tmp_path / "tables.pdf")
