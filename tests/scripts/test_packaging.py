import os
import subprocess
import sys
import tomllib
import zipfile
from urllib.request import urlopen

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.files import ROOT, get_json, serving, wait_for_indexed, write_pdf

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def pins(name):
    lines = [line for line in (ROOT / name).read_text().splitlines() if not line.startswith("#")]
    found = {(canonicalize_name(x.name), str(x.specifier)) for x in map(Requirement, lines)}
    assert all(pin.startswith("==") for _, pin in found)
    return {(name, pin[2:]) for name, pin in found}  # a name may have one for each platform


@pytest.mark.parametrize(
    ("file", "wanted"),
    [
        ("requirements.txt", PROJECT["dependencies"]),
        ("requirements-dev.txt", PROJECT["optional-dependencies"]["dev"]),
    ],
)
def test_the_pins_are_in_step_with_pyproject(file, wanted):
    pinned = pins(file)
    for each in map(Requirement, wanted):
        versions = [version for name, version in pinned if name == canonicalize_name(each.name)]
        assert any(version in each.specifier for version in versions), f"{each}: run scripts/pin"


def test_the_tests_run_on_the_pins_that_users_get():
    assert pins("requirements.txt") <= pins("requirements-dev.txt")


def test_the_wheel_serves_from_a_folder_with_packages_of_the_same_names(tmp_path, monkeypatch):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "installed"), prepend=os.pathsep)
    home = tmp_path / "home"
    for name in ("server", "scripts", "jobs", "store", "indexer", "frontend"):
        (home / name).mkdir(parents=True)
        (home / name / "__init__.py").write_text("raise SystemExit('shadowed')")
    with serving(
        write_pdf(home / "a.pdf", "Ripe wheat."), data=tmp_path / "data", cwd=home
    ) as server:
        wait_for_indexed(server.url, 1)
        (hit,) = get_json(f"{server.url}/api/v1/search?q=wheat")["hits"]
        image = f"/api/v1/documents/{hit['document']['id']}/pages/1/image"
        for path in (hit["url"], image, "/static/js/viewer.js", "/api/v1/docs/swagger-ui.css"):
            with urlopen(server.url + path) as answer:
                assert answer.read()
