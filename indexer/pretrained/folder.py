"""The folder of installed models: what is in it. Light to import."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass
from enum import StrEnum
from pathlib import Path

# Of a model's three files. One of another format counts as missing, and is installed again.
FORMAT = 1
GRAPH, TOKENIZER, MANIFEST = "model.onnx", "tokenizer.json", "pagehound.json"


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
    baseline: float

    def write(self, folder: Path) -> None:
        (folder / MANIFEST).write_text(json.dumps({"format": FORMAT} | asdict(self)), "utf-8")


@dataclass(frozen=True, slots=True)
class InstalledModel:
    purpose: Purpose
    folder: Path
    manifest: Manifest


def installed_models(folder: Path) -> dict[Purpose, InstalledModel]:
    found = {purpose: _read(purpose, folder / purpose) for purpose in Purpose}
    return {purpose: model for purpose, model in found.items() if model}


def _read(purpose: Purpose, folder: Path) -> InstalledModel | None:
    try:
        about = json.loads((folder / MANIFEST).read_bytes())
        is_whole = all((folder / name).is_file() for name in (GRAPH, TOKENIZER))
        if about.pop("format") == FORMAT and is_whole:
            return InstalledModel(purpose, folder, Manifest(**about))
    except (OSError, ValueError, TypeError, LookupError, AttributeError):
        pass
    return None
