import os
import shutil
from contextlib import closing

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from store.library import Library
from store.settings import PREFIX, Settings
from tests.files import SAMPLES, pagehound

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("seeded")

# Each makes the settings of an empty library. The store's suites run on every one.
BACKENDS = {"embedded": lambda folder: Settings(data=folder, workers=2)}


@pytest.fixture(autouse=True, scope="session")
def _away_from_the_users_library(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(PREFIX)]:
            patch.delenv(name)
        patch.setenv("PAGEHOUND_DATA", str(tmp_path_factory.mktemp("unused")))
        yield


@pytest.fixture(scope="session", params=BACKENDS)
def backend(request):
    return BACKENDS[request.param]


@pytest.fixture
def library(backend, tmp_path):
    with closing(Library.open(backend(tmp_path / "data"))) as opened:
        yield opened


@pytest.fixture(scope="session")
def _indexed_samples(tmp_path_factory):
    data = tmp_path_factory.mktemp("samples") / "data"
    done = pagehound("index", SAMPLES, data=data)
    assert done.returncode == 0, done.stderr
    return data


@pytest.fixture(scope="module")
def sample_data(_indexed_samples, tmp_path_factory):
    """A data folder with the samples in it, which the module may change."""
    return shutil.copytree(_indexed_samples, tmp_path_factory.mktemp("copy") / "data")
