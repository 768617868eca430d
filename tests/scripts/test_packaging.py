import io
import os
import re
import subprocess
import sys
import tomllib
import venv
import zipfile
from contextlib import ExitStack, closing
from importlib.metadata import distribution
from pathlib import Path
from urllib.request import urlopen

import click
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from store.library import Library
from store.settings import Settings
from tests.files import ROOT, environment, get_json, serving, until, wait_for_indexed, write_pdf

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


def test_no_required_library_brings_gpl_code_and_the_manual_lists_the_copyleft_ones():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    required = [Requirement(line) for line in lines if not line.startswith("#")]
    manual, copyleft = (ROOT / "docs" / "licences.md").read_text(), set()
    for name in (each.name for each in required if not each.marker or each.marker.evaluate()):
        about = distribution(name).metadata
        stated = [about.get("License-Expression", ""), about.get("License", "")[:100]]
        stated = " ".join(stated + [x for x in about.get_all("Classifier", []) if "License" in x])
        assert not re.search(r"\bA?GPL", stated), name
        copyleft |= {name} if re.search("LGPL|MPL|CC.BY.SA", stated) else set()
        bundled = " ".join(file.name for file in distribution(name).files)
        found = re.findall(r"lib(?:jbig|x26[45]|postproc|readline|gs|poppler|mupdf)\b", bundled)
        assert not found or (sys.platform, name) == ("darwin", "opencv-python-headless"), name
    assert copyleft and [name for name in copyleft if f"`{name}`" not in manual] == []


def test_the_procfile_works_with_only_the_requirements_installed(tmp_path):
    """As on a buildpack host. The libraries are borrowed, without what installs this checkout."""
    venv.create(tmp_path / "python", symlinks=True)
    (packages,) = (tmp_path / "python").glob("lib/*/site-packages")
    (packages / "libraries.pth").write_text(str(Path(click.__file__).parents[1]))
    variables = environment(tmp_path / "data") | {"PORT": "0", "PYTHONPATH": ""}
    variables["PATH"] = f"{tmp_path}/python/bin:/usr/bin:/bin"
    with closing(Library.open(Settings(tmp_path / "data"))) as library:
        library.upload(io.BytesIO(b"Wheat."), "a.txt")
    with ExitStack() as stack, (tmp_path / "log").open("w") as log:
        for line in (ROOT / "Procfile").read_text().splitlines():
            command = ["sh", "-c", f"exec env {line.partition(': ')[2]}"]
            process = subprocess.Popen(command, env=variables, cwd=ROOT, stderr=log)
            stack.enter_context(process)
            stack.callback(process.terminate)
        url = until(lambda: re.search(r"http://\S+(?=/)", Path(log.name).read_text()), 60)[0]
        wait_for_indexed(url, 1)
