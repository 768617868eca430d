from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from itertools import islice
from typing import IO, TYPE_CHECKING

import click

from scripts.options import opened_library
from scripts.reporting import say
from store.query.model import Kind, Sort
from store.search.request import DEFAULT_LIMIT, MatchMode, Request, read_kinds

if TYPE_CHECKING:
    from store.library import Library

_MISTYPED_OPTION = re.compile(r"--[a-z][a-z-]*(=\S*)?")


# Unknown options are let through, so that `-word` can exclude a word.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("words", metavar="QUERY", nargs=-1, type=click.UNPROCESSED)
@click.option("--kind", metavar="K", default="", help=f"Only {', '.join(Kind)}; or row,table.")
@click.option(
    "--sort",
    type=click.Choice([sort.value for sort in Sort]),
    default=Sort.RELEVANCE.value,
    help="Best first, newest first, or in reading order.",
)
@click.option(
    "--limit",
    metavar="N",
    type=click.IntRange(min=1),
    help=f"At most so many hits. By default {DEFAULT_LIMIT}, and all for --csv and --jsonl.",
)
@click.option(
    "--match",
    type=click.Choice([each.value for each in MatchMode]),
    help="Need every word, or also find some of them and other words. By default best, and all "
    "for --json, --jsonl, --csv and --batch.",
)
@click.option("--like", metavar="ID", help="Find more like the hit or the document with this id.")
@click.option("--cursor", help="Go on from the `next` of an earlier --json.")
@click.option("--json", is_flag=True, help="Print the API's answer.")
@click.option("--jsonl", is_flag=True, help="Print a line of JSON for each hit.")
@click.option("--csv", is_flag=True, help="Print the hits as CSV.")
@click.option(
    "--batch",
    metavar="FILE",
    type=click.File("rb"),
    help="Run each query in a text, CSV or XLSX file; - reads standard input.",
)
def search(
    words: tuple[str, ...],
    kind: str,
    sort: str,
    limit: int | None,
    match: str | None,
    like: str | None,
    cursor: str | None,
    batch: IO[bytes] | None,
    **formats: bool,
) -> None:
    """Find sentences, table rows, tables, figures and documents.

    \b
    pagehound search germany unemployment 2010
    pagehound search '"late payment" -draft after:2020' --csv > hits.csv
    """
    _check(words, batch, like)
    output = next((name for name, chosen in formats.items() if chosen), None)
    if sum(formats.values()) > 1:
        raise click.UsageError("Choose one of --json, --jsonl and --csv.")
    request = Request(
        " ".join(words),
        read_kinds(kind),
        Sort(sort),
        limit=limit or DEFAULT_LIMIT,
        cursor=cursor,
        match=MatchMode(match or (MatchMode.ALL if output or batch else MatchMode.BEST)),
        like=like,
    )
    with opened_library() as library:
        library.flush_all(seconds=0)  # what a killed run left, unless a worker is at it
        if batch:
            _print_batch(library, request, batch, output)
        else:
            _print_search(library, request, output, limit)


def _check(words: tuple[str, ...], batch: IO[bytes] | None, like: str | None) -> None:
    if bool(words or like) == bool(batch):
        raise click.UsageError("Give either a QUERY or --batch FILE.")
    for word in words:
        if _MISTYPED_OPTION.fullmatch(word) and "--" not in sys.argv:
            raise click.NoSuchOption(word)


def _print_search(
    library: Library, request: Request, output: str | None, limit: int | None
) -> None:
    from store.search import exports
    from store.search.hit_json import search_json
    from store.search.search import Search

    if output == "json":
        _write([exports.json_line(search_json(library, request))])
    elif output:
        lines = exports.csv_lines if output == "csv" else exports.json_lines
        _write(lines(islice(Search(library, request).all_hits(), limit), library.settings.url))
    else:
        from scripts.terminal import print_search

        print_search(library, Search(library, request))


def _print_batch(library: Library, request: Request, file: IO[bytes], output: str | None) -> None:
    from store.search import exports
    from store.search.batch import search_batch
    from store.search.query_lists import read_queries
    from store.user_lists import LARGEST_LIST_BYTES

    queries, warning = read_queries(
        file.read(LARGEST_LIST_BYTES + 1), str(getattr(file, "name", ""))
    )
    if warning or not queries:
        say(warning or "The list has no queries.")
    answers = search_batch(library, queries, request)
    if output:
        _write(exports.BATCH_FORMATS[output](answers, library.settings.url))
    else:
        from scripts.terminal import print_batch

        print_batch(library, answers)


def _write(pieces: Iterable[str]) -> None:
    sys.stdout.writelines(pieces)
    sys.stdout.flush()
