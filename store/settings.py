"""Every setting, with its default and its help, declared once."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from io import StringIO
from pathlib import Path
from typing import Any, get_args

from dotenv import dotenv_values
from platformdirs import user_data_path

from indexer.options import OcrEngine, Options
from indexer.reading.encodings import decode
from store.errors import SettingError

PREFIX = "PAGEHOUND_"
MEGABYTE = 2**20
# Passing over these would leave documents unguarded, or somewhere else than their owner believes.
_NOT_OFFERED = {
    "PASSWORD": "login",
    "MONGODB_URL": "MongoDB catalog",
    "ELASTICSEARCH_URL": "Elasticsearch index",
    "BROKER_URL": "Celery queue",
}


def _folder(text: str) -> Path:
    return Path(text).expanduser().absolute()


def _names(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\s,;+]+", text.lower()))


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ValueError("a whole number above 0")
    return int(text)


def _address(text: str) -> str:
    if not re.match(r"https?://\S+$", text):
        raise ValueError("an address such as http://127.0.0.1:8000")
    return text.rstrip("/")


def _engine(text: str) -> str:
    if text.lower() not in get_args(OcrEngine):
        raise ValueError(f"one of {', '.join(get_args(OcrEngine))}")
    return text.lower()


def _about(parse: Callable[[str], object], help_text: str) -> dict[str, Any]:
    return {"parse": parse, "help": help_text}


def _number(default: int, help_text: str) -> Any:
    return field(default=default, metadata=_about(_positive, help_text))


def _cores() -> int:
    """Those that this process may use, which in a container can be fewer than the machine's."""
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1


_INDEXER = Options()


@dataclass(frozen=True, slots=True)
class Settings:
    data: Path = field(
        default_factory=lambda: user_data_path("pagehound"),
        metadata=_about(_folder, "The folder that holds the catalog, the index and uploads."),
    )
    languages: tuple[str, ...] = field(
        default=(), metadata=_about(_names, "The languages that OCR chooses among.")
    )
    tessdata: Path | None = field(
        default=None, metadata=_about(_folder, "The folder of Tesseract's language data.")
    )
    ocr_engine: OcrEngine = field(
        default="auto", metadata=_about(_engine, "How Tesseract is called.")
    )
    url: str = field(
        default="http://127.0.0.1:8000",
        metadata=_about(_address, "The server's address, for the links that commands print."),
    )
    workers: int = field(
        default_factory=_cores, metadata=_about(_positive, "Processes that read files.")
    )
    web_workers: int = _number(1, "Processes that answer HTTP requests.")
    page_seconds: int = _number(180, "The time that reading one page may take.")
    render_seconds: int = _number(30, "The time that drawing one page may take.")
    worker_memory_mb: int = _number(4096, "The memory that one reading process may use.")
    cache_mb: int = _number(1024, "Disk space for page images.")
    max_file_mb: int = _number(2048, "The largest file that is read or uploaded.")
    max_pages: int = _number(_INDEXER.max_pages, "The most pages in one file.")
    max_pixels: int = _number(_INDEXER.max_pixels, "The most pixels in one page image.")
    max_query_length: int = _number(2000, "The most characters in a query.")
    max_query_terms: int = _number(300, "The most words in a query.")
    max_batch_queries: int = _number(10_000, "The most queries in a batch.")

    @staticmethod
    def load() -> Settings:
        """From the environment, and where that is silent from `.env` in the current folder."""
        return Settings.parse({**_read_dotenv(Path(".env")), **os.environ})

    @staticmethod
    def parse(variables: Mapping[str, str | None]) -> Settings:
        for name, what in _NOT_OFFERED.items():
            if variables.get(PREFIX + name):
                raise SettingError(f"This pagehound has no {what}. Unset {PREFIX}{name}.")
        values = {}
        for each in fields(Settings):
            name = PREFIX + each.name.upper()
            text = (variables.get(name) or "").strip()
            if not text:
                continue
            try:
                values[each.name] = each.metadata["parse"](text)
            except ValueError as expected:
                about = each.metadata["help"].removesuffix(".")
                raise SettingError(f"{name} is {text!r}. Set it to {expected} ({about}).") from None
        return Settings(**values)

    def indexer_options(self, lang: str | None = None) -> Options:
        return Options(
            lang=lang,
            languages=self.languages,
            tessdata=self.tessdata,
            ocr_engine=self.ocr_engine,
            max_pages=self.max_pages,
            max_pixels=self.max_pixels,
        )


def _read_dotenv(path: Path) -> dict[str, str | None]:
    if not path.is_file():
        return {}
    return dotenv_values(stream=StringIO(decode(path.read_bytes())[0]))
