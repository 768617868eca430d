"""The optional image model: its installation, and its opinion on scans."""

import json
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from huggingface_hub import hf_hub_download
from PIL import Image

import indexer
from indexer.categories.examples import Example
from indexer.categories.features import ImageVector, describe
from indexer.categories.learning import learn
from indexer.model.serialization import from_json
from indexer.pretrained.folder import GRAPH, IMAGES, MANIFEST, ModelError, installed_image_model
from indexer.pretrained.image_encoder import load
from indexer.pretrained.install import DEFAULT_IMAGE_MODEL, ModelSource, install_image_model
from tests.documents import document
from tests.files import pagehound
from tests.indexer.printing import engraving, photograph, saved

BLANK = next(describe(document(), [1]))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    name, revision = DEFAULT_IMAGE_MODEL
    try:
        for file in ("config.json", "model.safetensors"):
            checkpoint = Path(hf_hub_download(name, file, revision=revision)).parent
    except OSError as error:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} cannot be fetched: {error}")
    given = {"data": tmp_path_factory.mktemp("data"), "models": tmp_path_factory.mktemp("models")}
    done = pagehound("models", "install", "--images", checkpoint, **given)
    assert done.returncode == 0, done.stderr
    assert [each.name for each in given["models"].iterdir()] == [IMAGES]
    return given["models"]


def read(tmp_path, models):
    options = indexer.Options(lang="eng", models=models)
    path = saved(Image.new("L", (300, 400), 255), tmp_path / "a.png", 100)
    return from_json(indexer.extract(path, words=True, options=options))


def test_pictures_of_a_kind_have_vectors_alike(folder):
    encoder, grey = load(installed_image_model(folder)), engraving().convert("L")
    pictures = grey, grey.rotate(180), photograph().convert("L")
    one, turned, other = (encoder.encode(np.asarray(each)) for each in pictures)
    assert np.linalg.norm(one - turned) < 0.6 * np.linalg.norm(one - other)


def test_a_scan_keeps_its_vector_beside_its_other_features(folder, tmp_path):
    page, manifest = (
        next(describe(read(tmp_path, folder), [1])),
        installed_image_model(folder).manifest,
    )
    assert (page.vector.source, len(page.vector.values)) == (manifest.id, 768)
    assert "ink" in page.measures


def test_with_a_damaged_model_a_scan_is_still_read(folder, tmp_path):
    (tmp_path / IMAGES).mkdir()
    (tmp_path / IMAGES / MANIFEST).write_bytes((folder / IMAGES / MANIFEST).read_bytes())
    (tmp_path / IMAGES / GRAPH).write_bytes(b"damaged")
    scan = read(tmp_path, tmp_path)
    assert "models install --images" in " ".join(scan.warnings)
    assert next(describe(scan, [1])).vector is None
    doctor = pagehound("doctor", data=tmp_path / "data", models=tmp_path)
    assert doctor.returncode == 1 and "models install --images" in doctor.stdout


def test_a_model_of_another_kind_is_refused(tmp_path):
    (tmp_path / "config.json").write_text(json.dumps({"model_type": "dinov2"}))
    (tmp_path / "model.safetensors").touch()
    with pytest.raises(ModelError, match=r"dinov2.*Give a SigLIP model"):
        install_image_model(ModelSource(str(tmp_path)), tmp_path / "models" / IMAGES)


def page(kind, seed, source="one"):
    values = np.random.default_rng(seed).normal(np.resize([kind, -kind], 32), 0.5)
    return replace(BLANK, vector=ImageVector(source, values.astype(np.float32)))


def test_vectors_count_only_for_the_model_that_gave_them():
    model = learn([Example(str(n), "ab"[n % 2], page(n % 2, n)) for n in range(12)])
    pages = [page(0, 20), page(1, 21), page(1, 21, "another"), BLANK]
    a, b, another, without = model.chances(pages)
    assert (a[0] > 0.7, b[1] > 0.7, another.tolist()) == (True, True, without.tolist())


def test_they_are_not_used_where_a_category_has_too_few():
    pages = [page(n % 2, n) if n % 2 or n < 4 else BLANK for n in range(12)]
    assert (
        learn([Example(str(n), "ab"[n % 2], each) for n, each in enumerate(pages)]).images is None
    )
