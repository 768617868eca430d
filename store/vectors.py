"""Which model a document's vectors come from, and their form in the catalog.

They are derived data. They are kept beside the extraction so that building the index again, or a
change of label, does not have to compute them again.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from indexer.pretrained.folder import InstalledModel, Purpose, installed_models
from store.index.chunks import Chunk

# Vectors of another format are computed again.
FORMAT = 1
NO_MODELS = "Search by meaning is off, as no model is installed. Run `pagehound models install`."


class Vector(NamedTuple):
    model: str  # its id
    data: bytes  # a signed byte for each dimension


class DocumentVectors(NamedTuple):
    model: str
    digest: str  # of the chunks that they were computed from
    vectors: Sequence[bytes]  # one for each chunk; all zeros for one that gets none

    def of_chunk(self, index: int) -> Vector | None:
        return Vector(self.model, data) if any(data := self.vectors[index]) else None

    def pack(self) -> bytes:
        head = {"model": self.model, "digest": self.digest, "count": len(self.vectors)}
        return json.dumps({"format": FORMAT} | head).encode() + b"\n" + b"".join(self.vectors)

    @staticmethod
    def unpack(packed: bytes) -> DocumentVectors | None:
        """None if they are damaged, or of another format."""
        first, _, data = packed.partition(b"\n")
        try:
            head = json.loads(first)
            size, left = divmod(len(data), head["count"])
            if head["format"] != FORMAT or left:
                return None
            vectors = [data[at : at + size] for at in range(0, len(data), size)]
            return DocumentVectors(head["model"], head["digest"], vectors)
        except (ValueError, LookupError, TypeError, ZeroDivisionError):
            return None


def chunks_digest(chunks: Sequence[Chunk]) -> str:
    digest = hashlib.blake2b(digest_size=8)
    for chunk in chunks:
        digest.update(chunk.for_models.encode(errors="replace") + b"\0")
    return digest.hexdigest()


class Encoders:
    """The installed models, as they were when this was made."""

    def __init__(self, folder: Path) -> None:
        self.installed = installed_models(folder)
        # The catalog notes it for each document, which is how a change of model is noticed.
        self.id = " ".join(f"{name}:{x.manifest.id}" for name, x in self.installed.items())

    def for_language(self, language: str | None) -> InstalledModel | None:
        """The English model is twice as fast, and better at English, but knows nothing else."""
        english = self.installed.get(Purpose.ENGLISH) if language in (None, "en") else None
        return english or self.installed.get(Purpose.MULTILINGUAL)
