"""`pagehound models`, and what the other commands do with the models and without them."""

import json
import shutil
from urllib.parse import urlencode

import numpy as np
import pytest
from safetensors.numpy import save_file

from indexer.pretrained.encoder import Encoder
from indexer.pretrained.folder import GRAPH, TOKENIZER
from store.search.request import MatchMode
from tests.documents import put, search
from tests.files import get_json, pagehound, serving, until

MIGRAINE = "The physician prescribed tablets for her migraine."
WIDTH, HEADS, VOCABULARY = 32, 2, 30522


@pytest.fixture
def folder(tmp_path):
    (folder := tmp_path / "in").mkdir()
    (folder / "clinic.txt").write_text(MIGRAINE)
    return folder


def write_checkpoint(folder, tokenizer):
    """A BERT of one layer with random weights, as Sentence Transformers saves one."""
    rng, layer = np.random.default_rng(0), "encoder.layer.0"
    shapes = {
        f"embeddings.{name}_embeddings.weight": (rows, WIDTH)
        for name, rows in (("word", VOCABULARY), ("position", 512), ("token_type", 2))
    }
    attention = [f"attention.self.{each}" for each in ("query", "key", "value")]
    for name in (*attention, "attention.output.dense", "intermediate.dense", "output.dense"):
        shapes |= {f"{layer}.{name}.weight": (WIDTH, WIDTH), f"{layer}.{name}.bias": (WIDTH,)}
    for name in ("embeddings", f"{layer}.attention.output", f"{layer}.output"):
        shapes |= {f"{name}.LayerNorm.{each}": (WIDTH,) for each in ("weight", "bias")}
    weights = {x: rng.normal(0, 0.3, shape).astype(np.float32) for x, shape in shapes.items()}
    (folder / "1_Pooling").mkdir(parents=True)
    (folder / "1_Pooling" / "config.json").write_text('{"pooling_mode_mean_tokens": true}')
    config = {"model_type": "bert", "hidden_act": "gelu", "layer_norm_eps": 1e-12}
    config |= {"num_hidden_layers": 1, "num_attention_heads": HEADS}
    (folder / "config.json").write_text(json.dumps(config))
    save_file(weights, folder / "model.safetensors")
    shutil.copy(tokenizer, folder)
    return weights


def reference(weights, ids):
    """BERT's definition, in floating point."""

    def dense(x, name):
        return (
            x @ weights[f"encoder.layer.0.{name}.weight"].T
            + weights[f"encoder.layer.0.{name}.bias"]
        )

    def norm(x, name):
        x = (x - x.mean(-1, keepdims=True)) / x.std(-1, keepdims=True)
        return x * weights[f"{name}.LayerNorm.weight"] + weights[f"{name}.LayerNorm.bias"]

    word, position, kind = (
        weights[f"embeddings.{x}_embeddings.weight"] for x in ("word", "position", "token_type")
    )
    x = norm(word[ids] + position[: len(ids)] + kind[0], "embeddings")
    q, k, v = (
        dense(x, f"attention.self.{each}").reshape(len(ids), HEADS, -1).swapaxes(0, 1)
        for each in ("query", "key", "value")
    )
    attention = np.exp(q @ k.swapaxes(1, 2) / (WIDTH / HEADS) ** 0.5)
    mixed = (attention / attention.sum(-1, keepdims=True) @ v).swapaxes(0, 1).reshape(x.shape)
    x = norm(x + dense(mixed, "attention.output.dense"), "encoder.layer.0.attention.output")
    wide = dense(x, "intermediate.dense")
    wide = wide / 2 * (1 + np.tanh(0.79788456 * (wide + 0.044715 * wide**3)))
    return norm(x + dense(wide, "output.dense"), "encoder.layer.0.output").mean(0)


def test_a_model_from_a_folder_is_converted_faithfully(models, tmp_path):
    weights = write_checkpoint(tmp_path / "mine", models / "english" / TOKENIZER)
    given = {"data": tmp_path / "data", "models": tmp_path / "models"}
    done = pagehound("models", "install", "--english", tmp_path / "mine", **given)
    assert done.returncode == 0, done.stderr
    listed = pagehound("models", "list", **given).stdout.splitlines()
    assert listed[0] == f"english  {tmp_path / 'mine'}"
    assert listed[1:] == ["multilingual  not installed", "images  not installed"]
    expected = reference(weights, [101, 7592, 2088, 102])  # [CLS] hello world [SEP]
    vector = Encoder(tmp_path / "models" / "english").encode("Hello world")
    assert vector @ expected / np.linalg.norm(expected) > 0.999

    (tmp_path / "mine" / "model.safetensors").write_bytes(b"cut short")
    failed = pagehound("models", "install", "--english", tmp_path / "mine", **given)
    assert (failed.returncode, "cannot be converted" in failed.stderr) == (1, True)
    assert [each.name for each in (tmp_path / "models").iterdir()] == ["english"]
    (tmp_path / "models" / "english" / GRAPH).write_bytes(b"damaged")
    assert "Delete that folder" in pagehound("doctor", **given).stdout


def test_with_a_damaged_model_words_are_still_searched(models, open_library, tmp_path):
    broken = tmp_path / "models" / "english"
    shutil.copytree(models / "english", broken, ignore=shutil.ignore_patterns(GRAPH))
    (broken / GRAPH).write_bytes(b"damaged")
    put(library := open_library(models=broken.parent), "clinic.pdf", MIGRAINE)
    answer = search(library, "tablets for gout", match=MatchMode.BEST)
    assert (answer["total"], "cannot be loaded" in answer["hint"]) == (1, True)


def test_without_the_hub_it_says_what_to_do_and_with_the_models_it_needs_none(
    models, tmp_path, monkeypatch
):
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    failed = pagehound("models", "install", data=tmp_path, models=tmp_path / "models")
    assert (failed.returncode, "give its folder" in failed.stderr) == (1, True)
    assert pagehound("models", "install", data=tmp_path, models=models).returncode == 0


def test_index_returns_with_the_vectors_and_only_readable_output_defaults_to_best(
    models, folder, tmp_path
):
    bare, given = {"data": tmp_path / "data"}, {"data": tmp_path / "data", "models": models}
    doctor = pagehound("doctor", **bare)
    assert (doctor.returncode, "pagehound models install" in doctor.stdout) == (0, True)
    assert "Search by meaning is ready" in pagehound("index", folder, **given).stderr
    readable = pagehound("search", "doctor", "headache", **given).stdout
    assert MIGRAINE in readable and "by meaning" in readable
    assert json.loads(pagehound("search", "doctor pills", "--json", **given).stdout)["total"] == 0
    assert MIGRAINE in pagehound("search", "doctor pills", "--csv", "--match=best", **given).stdout


def test_a_server_catches_up_by_itself(models, folder, tmp_path):
    pagehound("index", folder, data=tmp_path / "data")
    with serving(data=tmp_path / "data", models=models) as server:
        api, typed = f"{server.url}/api/v1", urlencode({"q": "doctor pills", "match": "best"})
        until(lambda: get_json(f"{api}/search?{typed}")["total"] == 1)
        vectors = get_json(f"{api}/status")["vectors"]
    assert (vectors["waiting"], len(vectors["models"])) == (0, 2)
