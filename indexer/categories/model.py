"""A learnt model: how it guesses, and its file, which is JSON with arrays of numbers in it."""

from __future__ import annotations

import base64
import hashlib
import json
import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from indexer.categories.features import Floats, PageFeatures, describe
from indexer.categories.guess import Guess, PageGuess
from indexer.categories.image_classifier import ImageClassifier
from indexer.categories.kernels import NumericKernel, TextKernel
from indexer.errors import CategoryError, UnknownFormatError
from indexer.model.document import Document
from indexer.model.serialization import Json

# Raised with any change to the file or to the features. Every earlier one stays readable.
FORMAT = 2
_KIND = "pagehound categories"
# The largest that training gives has about a third of this.
LARGEST_FILE_MB = 32
_PAGES_AT_ONCE = 64
# In votes for the document's category, where each other page has one.
_FIRST_PAGE_VOTES = 2
_DIGITS = 3
# Half precision is plenty for the large arrays.
_TYPES = {"hashes": "<u4", "examples": "<f2", "weights": "<f2"}


@dataclass(frozen=True, slots=True)
class CategoryModel:
    report: Json  # the `id`, when it was `trained`, and the `categories` with their accuracy
    texts: dict[str, TextKernel]
    measures: dict[str, NumericKernel]
    weights: dict[str, Floats]  # of each kernel, by its columns and the categories
    bias: Floats  # with this, their sum is the log of each category's odds
    least_score: float = -math.inf  # a page with none as high is like no category
    images: ImageClassifier | None = None

    @property
    def id(self) -> str:
        return str(self.report["id"])

    def guess(self, document: Document) -> Guess:
        names = [each["name"] for each in self.report["categories"]]
        pages = describe(document, range(1, len(document.pages) + 1))
        chances = np.zeros((0, len(names)), np.float32)
        while batch := list(islice(pages, _PAGES_AT_ONCE)):
            chances = np.vstack([chances, self.chances(batch)])
        best = tuple(
            PageGuess(names[row.argmax()] if row.any() else None, round(float(row.max()), _DIGITS))
            for row in chances
        )
        known = [page.confidence for page in best if page.category]
        # A contract is one whatever is annexed to it, and whatever its cover sheet is like.
        if not known or (not best[0].category and 2 * len(known) < len(best)):
            return Guess(self.id, None, 0.0, best)
        votes = chances.sum(axis=0) + (_FIRST_PAGE_VOTES - 1) * chances[0]
        return Guess(self.id, names[votes.argmax()], round(sum(known) / len(known), _DIGITS), best)

    def chances(self, pages: Sequence[PageFeatures]) -> Floats:
        """Of each category. All are 0 for a page that is like none."""
        scores, least = self.scores(pages), np.full(len(pages), self.least_score)
        for index, page in enumerate(pages):
            if self.images and page.vector and page.vector.source == self.images.source:
                scores[index] = self.images.joined(page.vector.values, scores[index])
                least[index] = self.images.least_score
        return np.asarray(softmax(scores) * (scores.max(axis=1) >= least)[:, None], np.float32)

    def scores(self, pages: Sequence[PageFeatures]) -> Floats:
        scores = np.tile(self.bias, (len(pages), 1))
        for name, text in self.texts.items():
            scores += text.rows([page.texts[name] for page in pages]) @ self.weights[name]
        for name, kernel in self.measures.items():
            if having := [index for index, page in enumerate(pages) if name in page.measures]:
                measured = np.array([pages[index].measures[name] for index in having])
                scores[having] += kernel.rows(measured) @ self.weights[name]
        return scores

    def to_text(self) -> str:
        body = {
            "report": self.report,
            "texts": {name: _fields_json(kernel) for name, kernel in self.texts.items()},
            "measures": {name: _fields_json(kernel) for name, kernel in self.measures.items()},
            "weights": {name: _packed("weights", each) for name, each in self.weights.items()},
            "bias": _packed("bias", self.bias),
            "least_score": self.least_score if math.isfinite(self.least_score) else None,
            "images": self.images and _fields_json(self.images),
        }
        return json.dumps({"kind": _KIND, "format": FORMAT, "sha256": _digest(body), "model": body})

    @staticmethod
    def from_text(text: str | bytes) -> CategoryModel:
        try:
            data = json.loads(text)
            if data["kind"] == _KIND and data["format"] > FORMAT:
                raise UnknownFormatError(
                    f"The category model has format {data['format']}, and this pagehound reads up "
                    f"to {FORMAT}. Upgrade pagehound."
                )
            if data["sha256"] != _digest(body := data["model"]):
                raise ValueError
            return CategoryModel(
                body["report"],
                {name: TextKernel(**_arrays(each)) for name, each in body["texts"].items()},
                {name: NumericKernel(**_arrays(each)) for name, each in body["measures"].items()},
                _arrays(body["weights"]),
                _unpacked(body["bias"]),
                # Format 1 has neither, and gives every page a category.
                -math.inf if body.get("least_score") is None else body["least_score"],
                ImageClassifier(**_arrays(body["images"])) if body.get("images") else None,
            )
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise CategoryError(
                "This is not a category model, or it is damaged. Make one with "
                "`pagehound train --save`."
            ) from error

    @staticmethod
    def load(path: Path) -> CategoryModel:
        with path.open("rb") as file:
            return CategoryModel.from_text(file.read(LARGEST_FILE_MB * 2**20))


def softmax(scores: Floats) -> Floats:
    odds = np.exp(scores - scores.max(axis=1, keepdims=True))
    return np.asarray(odds / odds.sum(axis=1, keepdims=True), np.float32)


def _digest(body: Json) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()


def _fields_json(part: TextKernel | NumericKernel | ImageClassifier) -> Json:
    values = {each.name: getattr(part, each.name) for each in fields(part)}
    return {
        name: _packed(name, x) if isinstance(x, np.ndarray) else x for name, x in values.items()
    }


def _packed(name: str, array: NDArray[Any]) -> Json:
    kind = _TYPES.get(name, "<f4")
    data = base64.b64encode(array.astype(kind).tobytes()).decode()
    return {"type": kind, "shape": list(array.shape), "data": data}


def _unpacked(data: Json) -> NDArray[Any]:
    array = np.frombuffer(base64.b64decode(data["data"]), data["type"]).reshape(data["shape"])
    return array.astype(np.uint32 if data["type"] == _TYPES["hashes"] else np.float32)


def _arrays(data: Json) -> dict[str, Any]:
    return {
        name: _unpacked(each) if isinstance(each, dict) else each for name, each in data.items()
    }
