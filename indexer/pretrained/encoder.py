"""Turns a text into a vector, with an installed sentence encoder."""

from __future__ import annotations

import threading
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from tokenizers import Tokenizer, Truncation

from indexer.pretrained.folder import TOKENIZER, InstalledModel, ModelError, Purpose
from indexer.pretrained.session import open_session

# Time grows with the tokens, and a paragraph's first 128 tell what it is about.
MOST_TOKENS = 128
# More than that many tokens ever cover, which spares the tokenizer a page-long sentence.
_MOST_CHARACTERS = 16 * MOST_TOKENS

_loading = threading.Lock()


class Encoder:
    """Uses one core for a text, and may be called from many threads."""

    def __init__(self, folder: Path) -> None:
        try:
            self._session = open_session(folder)
            tokenizer = Tokenizer.from_file(folder / TOKENIZER)
            tokenizer.padding, tokenizer.truncation = None, Truncation(MOST_TOKENS)
            self._tokenizer = tokenizer.compile()
        except Exception as error:  # neither library has one class for a damaged file
            raise ModelError(
                f"The model in {folder} cannot be loaded ({error}). Delete that folder, and run "
                "`pagehound models install`."
            ) from error

    def encode(self, text: str) -> NDArray[np.float32]:
        """Of length 1."""
        whole = text[:_MOST_CHARACTERS].encode(errors="replace").decode()
        ids = np.array([self._tokenizer.encode(whole).ids], np.int64)
        inputs = {"ids": ids, "positions": np.arange(ids.size, dtype=np.int64)[None]}
        vector: NDArray[np.float32] = self._session.run(None, inputs)[0]
        return vector / np.float32(np.linalg.norm(vector))


def load(model: InstalledModel) -> Encoder:
    with _loading:
        return _loaded(model)


@lru_cache(len(Purpose))
def _loaded(model: InstalledModel) -> Encoder:
    return Encoder(model.folder)


def unload() -> None:
    _loaded.cache_clear()


def quantized(vector: NDArray[np.floating]) -> bytes:
    """A signed byte for each dimension. Only its direction is kept, which is all a cosine needs."""
    peak = float(np.abs(vector).max()) or 1.0
    return bytes(np.rint(vector * (127 / peak)).astype(np.int8).tobytes())
