"""Fetches an encoder from the Hugging Face hub, or takes it from a folder, and converts it.

This is the only place where pagehound downloads anything.
"""

from __future__ import annotations

import hashlib
import json
import shutil
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from indexer.pretrained.folder import GRAPH, TOKENIZER, Manifest, ModelError, Purpose

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class ModelSource(NamedTuple):
    name: str  # on the hub, or a folder
    revision: str | None = None


# Both are under the Apache licence. A fixed revision gives every machine the same vectors.
DEFAULTS = {
    Purpose.ENGLISH: ModelSource(
        "sentence-transformers/all-MiniLM-L6-v2", "1110a243fdf4706b3f48f1d95db1a4f5529b4d41"
    ),
    Purpose.MULTILINGUAL: ModelSource(
        "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2",
        "e8f8c211226b894fcb81acc59f3b34ba3efd5f42",
    ),
}
# Also under the Apache licence. It is fetched only when named, as it slows the reading of scans.
DEFAULT_IMAGE_MODEL = ModelSource(
    "google/siglip-base-patch16-224", "7fd15f0689c79d79e38b1c2e2e2370a7bf2761ed"
)
# What a killed install left is deleted by a later one. No download takes this long.
ABANDONED_AFTER_SECONDS = 24 * 3600

_SCRATCH = ".incoming-"
_CONFIG, _WEIGHTS, _POOLING = "config.json", "model.safetensors", "1_Pooling/config.json"
_FILES = (_CONFIG, _POOLING, TOKENIZER, _WEIGHTS)
_IMAGE_FILES = (_CONFIG, _WEIGHTS)
_UNRELATED = (
    "The tenant shall pay the rent on the first day of each month.",
    "Simmer the lentils with two bay leaves until they are soft.",
    "The telescope resolved a faint ring around the dwarf planet.",
    "Our goalkeeper was sent off shortly after half time.",
    "Replace the filter cartridge when the red lamp blinks.",
    "Medieval scribes ruled their parchment with a lead point.",
    "Shares fell sharply after the central bank raised its rate.",
    "The patient reports a dry cough but no fever.",
)


def install(source: ModelSource, target: Path) -> Manifest:
    """A sentence encoder."""
    return _install(source, target, _FILES, _convert)


def install_image_model(source: ModelSource, target: Path) -> Manifest:
    return _install(source, target, _IMAGE_FILES, _convert_image_model)


def _install(
    source: ModelSource,
    target: Path,
    files: tuple[str, ...],
    convert: Callable[[Path, Path], Manifest],
) -> Manifest:
    """What was in `target` stays until the new model is known to work."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        for left in target.parent.glob(f"{_SCRATCH}*"):
            if time.time() - left.stat().st_mtime > ABANDONED_AFTER_SECONDS:
                shutil.rmtree(left, ignore_errors=True)
        with tempfile.TemporaryDirectory(prefix=_SCRATCH, dir=target.parent) as scratch:
            local = Path(source.name).expanduser()
            checkpoint = local if local.is_dir() else _download(source, files, Path(scratch, "hub"))
            (made := Path(scratch, "model")).mkdir()
            manifest = replace(convert(checkpoint, made), source=source.name)
            manifest.write(made)
            if target.exists():
                target.rename(Path(scratch, "old"))
            made.rename(target)
    except OSError as error:
        raise ModelError(
            f"The model cannot be written to {target.parent} ({error.strerror or error}). Make "
            "room there, or set PAGEHOUND_MODELS to another folder."
        ) from error
    return manifest


def _download(source: ModelSource, files: tuple[str, ...], folder: Path) -> Path:
    from huggingface_hub import hf_hub_download

    for name in files:
        try:
            hf_hub_download(source.name, name, revision=source.revision, local_dir=folder)
        except Exception as error:  # the hub's client passes on the errors of several libraries
            reason = str(error).strip().partition("\n")[0] or type(error).__name__
            raise ModelError(
                f"{source.name} is no folder, and its {name} could not be fetched from the Hugging "
                f"Face hub ({reason}). Check the name and the network, or download the model "
                "elsewhere and give its folder."
            ) from error
    return folder


def _convert(checkpoint: Path, folder: Path) -> Manifest:
    import numpy as np
    from safetensors import SafetensorError

    from indexer.pretrained.bert_graph import ARCHITECTURES, build
    from indexer.pretrained.encoder import Encoder

    remedy = "Give a BERT or RoBERTa model that was saved by Sentence Transformers."
    if missing := [name for name in _FILES if not (checkpoint / name).is_file()]:
        raise ModelError(f"{checkpoint} has no {', '.join(missing)}. {remedy}")
    try:
        config, pooling = (json.loads((checkpoint / x).read_bytes()) for x in (_CONFIG, _POOLING))
        if config["model_type"] not in ARCHITECTURES or config["hidden_act"] != "gelu":
            raise ValueError(f"it is of the type {config['model_type']}")
        by_first_token = bool(pooling.get("pooling_mode_cls_token"))
        graph = build(config, _weights(checkpoint / _WEIGHTS), by_first_token)
    except (ValueError, LookupError, TypeError, SafetensorError) as error:
        raise ModelError(f"The model cannot be converted ({error}). {remedy}") from error
    (folder / GRAPH).write_bytes(graph)
    shutil.copyfile(checkpoint / TOKENIZER, folder / TOKENIZER)
    vectors = np.array(list(map(Encoder(folder).encode, _UNRELATED)))
    pairs = (vectors @ vectors.T)[np.triu_indices(len(vectors), 1)]
    return Manifest("", _id_of(checkpoint), vectors.shape[1], round(float(pairs.mean()), 3))


def _convert_image_model(checkpoint: Path, folder: Path) -> Manifest:
    import numpy as np
    from safetensors import SafetensorError

    from indexer.pretrained.image_encoder import ImageEncoder
    from indexer.pretrained.siglip_graph import build

    remedy = f"Give a SigLIP model, such as {DEFAULT_IMAGE_MODEL.name}."
    if missing := [name for name in _IMAGE_FILES if not (checkpoint / name).is_file()]:
        raise ModelError(f"{checkpoint} has no {', '.join(missing)}. {remedy}")
    try:
        config = json.loads((checkpoint / _CONFIG).read_bytes())
        if config["model_type"] != "siglip":
            raise ValueError(f"it is of the type {config['model_type']}")
        (folder / GRAPH).write_bytes(build(config, _weights(checkpoint / _WEIGHTS)))
    except (ValueError, LookupError, TypeError, SafetensorError) as error:
        raise ModelError(f"The model cannot be converted ({error}). {remedy}") from error
    vector = ImageEncoder(folder).encode(np.zeros((1, 1), np.uint8))
    return Manifest("", _id_of(checkpoint), len(vector))


def _id_of(checkpoint: Path) -> str:
    with (checkpoint / _WEIGHTS).open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:12]


def _weights(file: Path) -> Callable[[str], NDArray[np.float32]]:
    import numpy as np
    from safetensors import safe_open

    tensors: Any = safe_open(file, framework="np")
    names = {x.removeprefix("bert.").removeprefix("roberta."): x for x in tensors.keys()}  # noqa: SIM118
    return lambda name: np.asarray(tensors.get_tensor(names[name]), np.float32)
