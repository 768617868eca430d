from contextlib import closing, contextmanager

import pytest

from server.app import create_app
from store.library import Library
from store.settings import Settings


@contextmanager
def client_of(library):
    app = create_app(library)
    with closing(app.extensions["pictures"]):
        yield app.test_client()


@pytest.fixture
def client(library):
    """On the test's own `library`."""
    with client_of(library) as made:
        yield made


@pytest.fixture(scope="module")
def samples(sample_data):
    with closing(Library.open(Settings(data=sample_data))) as library, client_of(library) as made:
        yield made
