"""The folder of installed models: what is in it. Light to import."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path

# Of a model's three files. One of another format counts as missing, and is installed again.
FORMAT = 1
GRAPH, TOKENIZER, MANIFEST = "model.onnx", "tokenizer.json", "pagehound.json"
# The folder of the model that helps to categorise scans. It has no tokenizer.
IMAGES = "images"


class ModelError(Exception):
    """A model cannot be fetched, converted or loaded. The message names the remedy."""


class Purpose(StrEnum):
    """Each has a folder of its name."""

    ENGLISH = "english"
    MULTILINGUAL = "multilingual"


@dataclass(frozen=True, slots=True)
class Manifest:
    source: str  # its name on the hub, or the folder that it came from
    id: str  # from its weights, so that it is the same on every machine
    dimensions: int
    # The similarity of unrelated sentences, which differs from model to model.
    baseline: float = 0.0

    def write(self, folder: Path) -> None:
        (folder / MANIFEST).write_text(json.dumps({"format": FORMAT} | asdict(self)), "utf-8")


@dataclass(frozen=True, slots=True)
class InstalledModel:
    purpose: Purpose
    folder: Path
    manifest: Manifest


@dataclass(frozen=True, slots=True)
class ImageModel:
    folder: Path
    manifest: Manifest


def installed_models(folder: Path) -> dict[Purpose, InstalledModel]:
    """Those for text."""
    found = {purpose: _manifest(folder / purpose, GRAPH, TOKENIZER) for purpose in Purpose}
    return {x: InstalledModel(x, folder / x, manifest) for x, manifest in found.items() if manifest}


def installed_image_model(folder: Path) -> ImageModel | None:
    manifest = _manifest(folder / IMAGES, GRAPH)
    return ImageModel(folder / IMAGES, manifest) if manifest else None


def _manifest(folder: Path, *files: str) -> Manifest | None:
    try:
        about = json.loads((folder / MANIFEST).read_bytes())
        if about.pop("format") == FORMAT and all((folder / name).is_file() for name in files):
            return Manifest(**about)
    except (OSError, ValueError, TypeError, LookupError, AttributeError):
        pass
    return None
