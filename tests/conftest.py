import os
import shutil
import tempfile
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings

from indexer.pretrained.folder import Purpose, installed_models
from store.library import Library
from store.settings import PREFIX, Settings
from tests.files import NO_MODELS, SAMPLES, pagehound
from tests.servers import Servers

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
hypothesis_settings.load_profile("seeded")

# The store's suites run on each. Add `opensearch` to have them run on that too.
BACKENDS = os.environ.get("TEST_BACKENDS", "embedded servers").split()
_MODELS = Settings.load().models
# These files take a minute or so each. Begun late, one would leave the other cores idle.
LONGEST = ("test_broker.py", "test_openapi.py", "test_examples.py")


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.name not in LONGEST)


@pytest.fixture(autouse=True, scope="session")
def _away_from_the_users_library(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith(PREFIX)]:
            patch.delenv(name)
        patch.setenv("PAGEHOUND_DATA", str(tmp_path_factory.mktemp("unused")))
        patch.setenv("PAGEHOUND_MODELS", str(NO_MODELS))
        yield


@pytest.fixture(scope="session")
def models():
    """The folder of those that `scripts/test` has installed. Other tests run without any."""
    if len(installed_models(_MODELS)) < len(Purpose):
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up("The models are not installed. scripts/test installs them where it can.")
    return _MODELS


@pytest.fixture(scope="session")
def servers():
    """Those that `scripts/test` has started."""
    running = Servers(os.environ.get("SERVICES_DIR"))
    yield running
    running.drop_all()


@pytest.fixture(scope="session", params=BACKENDS)
def backend(request, servers):
    """Makes the settings of an empty library, given its data folder."""
    names = {
        "embedded": (),
        "servers": ("mongodb", "elasticsearch"),
        "opensearch": ("mongodb", "opensearch"),
    }[request.param]
    return lambda folder: servers.settings(folder, *names)


@pytest.fixture
def library(backend, servers, tmp_path):
    with closing(Library.open(backend(tmp_path / "data"))) as opened:
        yield opened
    servers.drop(opened.settings)


@pytest.fixture
def open_library(servers, tmp_path):
    """Opens an empty library on the servers named, or one more on some settings."""
    with ExitStack() as stack:

        def opened(*names, like=None, **changes):
            folder = Path(tempfile.mkdtemp(dir=tmp_path))
            settings = replace(like or servers.settings(folder, *names), **changes)
            if not like:
                stack.callback(servers.drop, settings)
            return stack.enter_context(closing(Library.open(settings)))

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
