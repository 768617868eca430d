"""Every setting, with its default and its help, declared once."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from io import StringIO
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Any, get_args
from urllib.parse import urlsplit

from dotenv import dotenv_values
from platformdirs import user_cache_path, user_data_path

from indexer.options import DateOrder, OcrEngine, Options
from indexer.text.encodings import decode
from store.errors import SettingError
from store.system.cores import usable_cores
from store.system.retry import without_secrets

PREFIX = "PAGEHOUND_"
MEGABYTE = 2**20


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


def _log_format(text: str) -> str:
    if text.lower() not in ("text", "json"):
        raise ValueError("text or json")
    return text.lower()


def _date_order(text: str) -> str:
    if (order := re.sub("[ _]", "-", text.lower())) not in get_args(DateOrder):
        raise ValueError(" or ".join(get_args(DateOrder)))
    return order


def _networks(text: str) -> tuple[IPv4Network | IPv6Network, ...]:
    try:
        return tuple(ip_network(each, strict=False) for each in _names(text))
    except ValueError:
        raise ValueError("addresses or networks, such as 127.0.0.1,10.0.0.0/8") from None


def _file_types(text: str) -> tuple[str, ...]:
    from indexer.readers.registry import types_named

    named = [types_named(name.removeprefix("*")) for name in _names(text)]
    if not all(named):
        raise ValueError("types that pagehound reads, such as html,csv,zip")
    return tuple(sorted({name for each in named for name in each}))


def _yes_or_no(text: str) -> bool:
    answers = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
    if text.lower() not in answers:
        raise ValueError("yes or no")
    return answers[text.lower()]


def _server(*schemes: str, example: str) -> Callable[[str], str]:
    def parse(text: str) -> str:
        try:
            url = urlsplit(text)
            # MongoDB takes a list of hosts, whose ports are its driver's to check.
            sound = url.scheme in schemes and url.hostname and ("," in url.netloc or url.port != 0)
        except ValueError:
            sound = False
        if not sound or "@" in url.path + url.fragment:
            raise ValueError(f"an address such as {example}, with any password percent-encoded")
        return url.scheme + text[len(url.scheme) :]

    return parse


def split_addresses(text: str) -> list[str]:
    return re.split(r"\s*,\s*(?=https?://)", text, flags=re.IGNORECASE)


def _search_nodes(text: str) -> str:
    example = "http://127.0.0.1:9200, or http://a:9200,http://b:9200 for a cluster"
    nodes = list(map(_server("http", "https", example=example), split_addresses(text)))
    if any("," in urlsplit(each).netloc.rpartition("@")[2] for each in nodes):
        raise ValueError(f"an address such as {example}")
    return ",".join(nodes)


def _api_key(text: str) -> str:
    if not re.fullmatch("[!-~]+", text):
        raise ValueError("the key's `encoded` value, or ID:KEY")
    return text


def _namespace(text: str) -> str:
    if not re.fullmatch("[a-z0-9][a-z0-9_-]{0,62}", text.lower()):
        raise ValueError("at most 63 letters, digits, - and _, beginning with a letter or a digit")
    return text.lower()


def _about(parse: Callable[[str], object], help_text: str) -> dict[str, Any]:
    return {"parse": parse, "help": help_text}


def _number(default: int, help_text: str) -> Any:
    return field(default=default, metadata=_about(_positive, help_text))


def _secret(parse: Callable[[str], object], help_text: str) -> Any:
    return field(default=None, repr=False, metadata=_about(parse, help_text))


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
    fonts: Path | None = field(
        default=None, metadata=_about(_folder, "A folder of fonts for CV templates.")
    )
    template_rules: Path | None = field(
        default=None, metadata=_about(_folder, "A file that adds to the rules that tag a CV.")
    )
    ocr_engine: OcrEngine = field(
        default="auto", metadata=_about(_engine, "How Tesseract is called.")
    )
    figure_ocr: bool = field(
        default=True, metadata=_about(_yes_or_no, "Whether OCR reads the words in bitmap figures.")
    )
    url: str = field(
        default="http://127.0.0.1:8000",
        metadata=_about(_address, "The server's address, for the links that commands print."),
    )
    password: str | None = _secret(str, "Lets in whoever knows it, from any machine.")
    poll_seconds: int = _number(10, "The pause between looks through the followed folders.")
    workers: int = field(
        default_factory=usable_cores, metadata=_about(_positive, "Processes that read files.")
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
    mongodb_url: str | None = _secret(
        _server("mongodb", "mongodb+srv", example="mongodb://127.0.0.1:27017"),
        "MongoDB, to hold the catalog and the originals.",
    )
    elasticsearch_url: str | None = _secret(
        _search_nodes,
        "Elasticsearch or OpenSearch, to hold the index.",
    )
    broker_url: str | None = _secret(
        _server("redis", "rediss", example="redis://127.0.0.1:6379/0"),
        "Redis, through which Celery shares the reading among machines.",
    )
    namespace: str = field(
        default="pagehound",
        metadata=_about(_namespace, "The name of the database, the index and the queue."),
    )
    elasticsearch_api_key: str | None = _secret(_api_key, "Used instead of the URL's login.")
    elasticsearch_ca_file: Path | None = field(
        default=None, metadata=_about(_folder, "Who signed the search server's certificate.")
    )
    elasticsearch_shards: int = _number(1, "The shards of the next index that is built.")
    models: Path = field(
        default_factory=lambda: user_cache_path("pagehound") / "models",
        metadata=_about(_folder, "The folder of the optional models."),
    )
    skip_types: tuple[str, ...] = field(
        default=(), metadata=_about(_file_types, "The file types that are left out.")
    )
    max_unpacked_mb: int = _number(
        _INDEXER.max_unpacked_bytes // MEGABYTE, "The most that one file may unpack to."
    )
    max_part_mb: int = _number(
        _INDEXER.max_part_bytes // MEGABYTE, "The largest mail, CSV or part of an office file."
    )
    max_members: int = _number(_INDEXER.max_members, "The most files or mails in one file.")
    max_nesting: int = _number(_INDEXER.max_nesting, "How deep files may lie within files.")
    max_cells: int = _number(_INDEXER.max_cells, "The most cells in the tables of one file.")
    log_format: str = field(default="text", metadata=_about(_log_format, "How the log is written."))
    date_order: DateOrder = field(
        default=_INDEXER.date_order,
        metadata=_about(_date_order, "How 3/10/2016 is read where the document gives no hint."),
    )
    trusted_proxies: tuple[IPv4Network | IPv6Network, ...] = field(
        default=(), metadata=_about(_networks, "The proxies whose X-Forwarded-For is believed.")
    )
    audit_days: int = _number(365, "How long the audit log keeps an event.")
    oidc_issuer: str | None = field(
        default=None, metadata=_about(_address, "The OpenID Connect provider, for single sign-on.")
    )
    oidc_client_id: str = field(
        default="pagehound", metadata=_about(str, "pagehound's name at that provider.")
    )
    oidc_client_secret: str | None = _secret(str, "Its secret there.")
    oidc_scopes: str = field(
        default="openid profile email", metadata=_about(str, "What is asked of the provider.")
    )
    oidc_groups_claim: str = field(
        default="groups", metadata=_about(str, "The claim that lists a user's groups.")
    )
    oidc_admin_group: str | None = field(
        default=None, metadata=_about(str, "The provider's group whose members are administrators.")
    )

    @staticmethod
    def load() -> Settings:
        """From the environment, and where that is silent from `.env` in the current folder."""
        return Settings.parse({**_read_dotenv(Path(".env")), **os.environ})

    @staticmethod
    def parse(variables: Mapping[str, str | None]) -> Settings:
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
                shown = "not usable" if name.endswith("_KEY") else repr(without_secrets(text))
                raise SettingError(f"{name} is {shown}. Set it to {expected} ({about}).") from None
        return Settings(**values)

    def indexer_options(self, lang: str | None = None) -> Options:
        return Options(
            lang=lang,
            languages=self.languages,
            tessdata=self.tessdata,
            ocr_engine=self.ocr_engine,
            figure_ocr=self.figure_ocr,
            max_pages=self.max_pages,
            max_pixels=self.max_pixels,
            max_unpacked_bytes=self.max_unpacked_mb * MEGABYTE,
            max_part_bytes=self.max_part_mb * MEGABYTE,
            max_members=self.max_members,
            max_nesting=self.max_nesting,
            max_cells=self.max_cells,
            date_order=self.date_order,
            models=self.models,
        )


def _read_dotenv(path: Path) -> dict[str, str | None]:
    if not path.is_file():
        return {}
    return dotenv_values(stream=StringIO(decode(path.read_bytes())[0]))
