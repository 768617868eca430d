"""Writes extractions into a folder, with no library involved."""

from __future__ import annotations

import json
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

import orjson

from indexer.errors import ExtractionError
from indexer.model.document import Document
from indexer.model.serialization import Json, to_json
from indexer.options import Options

if TYPE_CHECKING:
    from indexer.categories.model import CategoryModel
    from indexer.model.page_layout import PageLayout


@dataclass(frozen=True, slots=True)
class Extras:
    """What is written besides the extraction."""

    overlay: bool = False
    text: bool = False
    tables: bool = False
    figures: bool = False
    words: bool = False
    signatures: bool = False
    categories: Path | None = None  # a model
    markdown: bool = False
    pdf: bool = False


@dataclass(frozen=True, slots=True)
class Output:
    """The files of one document. Calling it writes them, and returns the document's warnings."""

    folder: Path
    stem: str
    extras: Extras
    options: Options = field(default_factory=Options)

    def __call__(
        self, path: Path, document: Document, layouts: Sequence[PageLayout]
    ) -> tuple[str, ...]:
        if self.extras.categories:
            document = _model(self.extras.categories).guess(document).given_to(document)
        self.write_json(to_json(document, words=self.extras.words))
        if self.extras.text:
            from indexer.writers.plain_text import clean_text

            (self.folder / f"{self.stem}.txt").write_text(clean_text(document), encoding="utf-8")
        if self.extras.tables:
            from indexer.writers.spreadsheets import write_tables

            write_tables(document, self.folder, self.stem)
        if self.extras.figures:
            from indexer.writers.crops import write_figures

            write_figures(path, document, self.folder, self.stem)
        if self.extras.signatures:
            from indexer.writers.crops import write_signatures

            write_signatures(path, document, self.folder, self.stem)
        if self.extras.overlay:
            from indexer.writers.overlay import write_overlays

            write_overlays(path, list(layouts), document, self.folder, self.stem)
        if self.extras.markdown:
            self._write_markdown(document)
        return document.warnings + (self._write_pdf(path, document) if self.extras.pdf else ())

    def _write_markdown(self, document: Document) -> None:
        from indexer.writers.crops import figure_name
        from indexer.writers.markdown import to_markdown

        def link(index: int) -> str | None:
            return quote(figure_name(self.stem, index)) if self.extras.figures else None

        (self.folder / f"{self.stem}.md").write_text(
            to_markdown(document, link), "utf-8", "replace"
        )

    def _write_pdf(self, path: Path, document: Document) -> tuple[str, ...]:
        from indexer.writers.searchable_pdf import write_searchable_pdf

        try:
            deque(
                write_searchable_pdf(
                    path, document, self.folder / f"{self.stem}.pdf", self.options
                ),
                0,
            )
        except ExtractionError as error:
            return (f"No PDF was written. {error}",)
        return ()

    def write_json(self, data: Json) -> None:
        try:  # ten times as quick. The indexer measures with NumPy, whose numbers it does not know
            written = orjson.dumps(data, default=lambda number: number.item())
        except orjson.JSONEncodeError:  # half of a surrogate pair, as from a broken font
            written = json.dumps(data, ensure_ascii=False).encode(errors="replace")
        (self.folder / f"{self.stem}.json").write_bytes(written + b"\n")


@lru_cache(1)
def _model(path: Path) -> CategoryModel:
    from indexer.categories.model import CategoryModel

    return CategoryModel.load(path)


def plan_outputs(
    paths: Sequence[Path], folder: Path, extras: Extras, options: Options
) -> Iterator[Output]:
    """`NAME` for `NAME.pdf`, and a longer stem where that would overwrite an input or an output."""
    home = folder.resolve()
    places = (each for path in paths for each in (path, path.resolve()))  # it may be a link
    inputs = {path.name.casefold() for path in places if path.parent.resolve() == home}
    suffixes = [
        ".json",
        *[".txt"] * extras.text,
        *[".md"] * extras.markdown,
        *[".pdf"] * extras.pdf,
    ]
    taken: set[str] = set()
    for path in paths:
        stem = next(
            stem
            for stem in _stems(path)
            if stem.casefold() not in taken
            and inputs.isdisjoint(stem.casefold() + suffix for suffix in suffixes)
        )
        taken.add(stem.casefold())
        yield Output(folder, stem, extras, options)


def _stems(path: Path) -> Iterable[str]:
    return chain([path.stem, path.name], (f"{path.stem}-{number}" for number in count(2)))
