from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from itertools import islice
from pathlib import Path
from typing import IO, TYPE_CHECKING

import click

from scripts.options import opened_library
from scripts.reporting import say
from store.display import counted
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
    help="Best first, newest first, or in reading order; or documents by their total or issuer.",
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
    "for --json, --jsonl, --csv, --facts, --table and --batch.",
)
@click.option("--like", metavar="ID", help="Find more like the hit or the document with this id.")
@click.option("--cursor", help="Go on from the `next` of an earlier --json.")
@click.option("--json", is_flag=True, help="Print the API's answer.")
@click.option("--jsonl", is_flag=True, help="Print a line of JSON for each hit.")
@click.option("--csv", is_flag=True, help="Print the hits as CSV.")
@click.option("--facts", is_flag=True, help="Print the documents found and their facts, as CSV.")
@click.option(
    "--table",
    metavar="FILE",
    type=click.Path(dir_okay=False, allow_dash=True, path_type=Path),
    help="Write the rows found as one table, to an .xlsx or a .csv file; - prints CSV.",
)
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
    table: Path | None,
    **formats: bool,
) -> None:
    """Find sentences, table rows, tables, figures and documents.

    \b
    pagehound search germany unemployment 2010
    pagehound search '"late payment" -draft after:2020' --csv > hits.csv
    """
    _check(words, batch, like)
    output = next((name for name, chosen in formats.items() if chosen), None)
    if sum(formats.values()) + bool(table) > 1:
        raise click.UsageError("Choose one of --json, --jsonl and --csv, or --facts or --table.")
    if batch and (table or output == "facts"):
        raise click.UsageError("--facts and --table take one QUERY, and no --batch.")
    if table and str(table) != "-" and table.suffix.lower() not in (".xlsx", ".csv"):
        raise click.BadParameter("Its name must end in .xlsx or .csv.", param_hint="--table")
    request = Request(
        " ".join(words),
        read_kinds(kind),
        Sort(sort),
        limit=limit or DEFAULT_LIMIT,
        cursor=cursor,
        match=MatchMode(match or (MatchMode.ALL if output or batch or table else MatchMode.BEST)),
        like=like,
    )
    with opened_library() as library:
        library.flush_all(seconds=0)  # what a killed run left, unless a worker is at it
        if batch:
            _print_batch(library, request, batch, output)
        elif table:
            _write_table(library, request, table)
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
    elif output == "facts":
        records = islice(exports.found_documents(library, Search(library, request)), limit)
        _write(exports.document_csv_lines(records, library.settings.url))
    elif output:
        lines = exports.csv_lines if output == "csv" else exports.json_lines
        _write(lines(islice(Search(library, request).all_hits(), limit), library.settings.url))
    else:
        from scripts.terminal import print_search

        print_search(library, Search(library, request))


def _write_table(library: Library, request: Request, path: Path) -> None:
    from store.search import merged_table

    table = merged_table.merged_table(library, request, library.settings.url)
    if str(path) == "-":
        _write(merged_table.to_csv_lines(table))
    elif path.suffix.lower() == ".csv":
        path.write_text("".join(merged_table.to_csv_lines(table)), "utf-8-sig", newline="")
    else:
        path.write_bytes(merged_table.to_xlsx(table))
    say(f"{counted(len(table.rows), 'row')}.")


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
