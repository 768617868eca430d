"""A labelled document beside its extraction, and the counting that all measures share."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from rapidfuzz.distance import Indel

Json = dict[str, Any]


class Score(NamedTuple):
    value: float
    items: int  # how many labelled things it was measured over


Scores = dict[str, Score]


@dataclass
class Sample:
    name: str
    gold: Json
    extraction: Json
    misses: list[str] = field(default_factory=list)

    def extracted(self, kind: str) -> list[Json]:
        """Its tables, figures or signatures, but none from a page that has no labels."""
        regions: list[Json] = self.extraction.get(kind, [])
        if "labelled_pages" not in self.gold:
            return regions
        return [each for each in regions if each["page"] in self.gold["labelled_pages"]]

    @property
    def paragraphs(self) -> list[Json]:
        return list(self.extraction.get("paragraphs", []))

    @property
    def sentences(self) -> list[str]:
        return [each["text"] for paragraph in self.paragraphs for each in paragraph["sentences"]]

    @property
    def text(self) -> str:
        """Every word that was read."""
        pieces = [each["text"] for each in self.paragraphs]
        for kind in ("figures", "tables"):
            for region in self.extraction.get(kind, []):
                pieces += [region.get(key) for key in ("caption", "text", "notes")]
                pieces += [cell["text"] for cell in region.get("cells", [])]
        return " ".join(filter(None, pieces))


@dataclass
class Tally:
    right: int = 0
    labelled: int = 0
    extracted: int = 0

    def add(self, labelled: Counter[Any], extracted: Counter[Any]) -> None:
        self.right += (labelled & extracted).total()
        self.labelled += labelled.total()
        self.extracted += extracted.total()

    @property
    def recall(self) -> Score:
        return Score(self.right / max(self.labelled, 1), self.labelled)

    @property
    def precision(self) -> Score:
        return Score(self.right / max(self.extracted, 1), self.labelled)

    @property
    def f1(self) -> Score:
        return Score(2 * self.right / max(self.labelled + self.extracted, 1), self.labelled)


def average(values: Iterable[float]) -> Score:
    listed = list(values)
    return Score(sum(listed) / max(len(listed), 1), len(listed))


def folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text.replace("\u00ad", "")).lower()


def alphabetic_words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", folded(text))


def alphanumeric(text: str | None) -> str:
    return "".join(filter(str.isalnum, folded(text or "")))


def similarity(one: str | None, other: str | None) -> float:
    return Indel.normalized_similarity(alphanumeric(one), alphanumeric(other))
