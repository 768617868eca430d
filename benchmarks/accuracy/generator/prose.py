"""Sentences, headings and labels in a language."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from random import Random
from typing import Any

import yaml

WESTERN = ("en", "en", "en", "de", "fr")  # all that the base 14 fonts can spell
LANGUAGES = (*WESTERN, "tr", "ru")


@cache
def _phrases() -> Any:
    return yaml.safe_load(Path(__file__).with_name("phrases.yaml").read_bytes())


class Prose:
    def __init__(self, random: Random, language: str) -> None:
        self._random = random
        self._phrases = _phrases()[language]
        self._said: set[str] = set()
        self._captions = {"table": 0, "figure": 0}
        self._after_label = random.choice(".:")

    def sentence(self) -> str:
        """Never the same twice, or a whole copy would hide a broken one."""
        while True:
            parts = [self._random.choice(each) for each in self._phrases["parts"]]
            text = " ".join(" ".join(parts).split()).replace(" ,", ",") + "."
            opening = " ".join(parts[:3])
            if opening not in self._said:
                self._said.add(opening)
                return text

    def nouns(self, count: int) -> list[str]:
        return self._random.sample(self._phrases["nouns"], count)

    def topic(self) -> str:
        return str(self._random.choice(self._phrases["topics"]))

    def number(self, digits: int, decimals: int) -> str:
        value = self._random.uniform(1, 10**digits - 1)
        return f"{value:.{decimals}f}".replace(".", self._phrases["decimal"])

    def caption(self, kind: str) -> str:
        self._captions[kind] += 1
        label = f"{self._phrases[kind]} {self._captions[kind]}{self._after_label}"
        more = f" {self.sentence()}" if self._random.random() < 0.4 else ""
        return f"{label} {self.topic()}.{more}"
