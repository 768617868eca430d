"""Hits for people at a terminal."""

from __future__ import annotations

import shlex
from collections.abc import Iterable, Sequence
from itertools import groupby

from rich import box
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from scripts.reporting import say
from store.display import counted
from store.index.unit import NOTE_ROLE
from store.library import Library
from store.query.model import Kind
from store.query.parser import without_controls
from store.search.batch import BatchResult
from store.search.hit import Hit, Matched
from store.search.search import Search

MATCH_STYLE = "bold yellow"
INDENT = 2
# Narrower columns than this break every word, so a wide row is listed downwards instead.
NARROWEST_COLUMN = 12


def print_search(library: Library, search: Search) -> None:
    hits, overview = search.page()[0], search.overview()
    if overview.fell_back:
        say("No single passage has all the words. These documents do:\n")
    _print_hits(_console(), hits, library.settings.url)
    if overview.total > len(hits):
        say(f"{len(hits):,} of {overview.total:,} hits. See more with --limit, or all with --csv.")
    elif hits:
        say(f"{counted(overview.total, 'hit')}.")
    elif overview.suggestion:
        say(f"No hits. Did you mean: pagehound search {shlex.quote(overview.suggestion)}")
    elif not library.catalog.totals().pages:
        say("No hits: the library is empty. Fill it with `pagehound index FOLDER`.")
    else:
        say("No hits. Try fewer words, the start of one (agree*), or a loose match (agreement~).")
    if overview.hint and not any(hit.matched is Matched.ALL for hit in hits):
        say(overview.hint.replace("match=", "--match "))


def print_batch(library: Library, answers: Iterable[BatchResult]) -> None:
    console = _console()
    for answer in answers:
        outcome = answer.error or counted(answer.total, "hit")
        console.print(Text.assemble("# ", (answer.query, "bold underline"), f": {outcome}\n"))
        _print_hits(console, answer.hits, library.settings.url)


def _console() -> Console:
    return Console(markup=False, emoji=False, highlight=False)


def _print_hits(console: Console, hits: Sequence[Hit], base_url: str) -> None:
    for _, grouped in groupby(hits, key=_table_or_hit):
        group = list(grouped)
        console.print(_heading(group[0], base_url), soft_wrap=True)
        for part in _body(group, console.width):
            if isinstance(part, Text) and not console.is_terminal:
                console.print(Text(" " * INDENT) + part, soft_wrap=True)  # one line, for grep
            else:
                console.print(Padding.indent(part, INDENT))
        console.print()


def _table_or_hit(hit: Hit) -> object:
    unit = hit.unit
    return (unit.document_id, unit.details.index, unit.page) if unit.kind is Kind.ROW else unit.id


def _heading(hit: Hit, base_url: str) -> Text:
    about = [f"page {hit.shown.page}", hit.unit.kind.value, hit.unit.details.section]
    if hit.unit.details.role == NOTE_ROLE:
        about = ["your note"]
    elif hit.unit.kind is Kind.DOCUMENT:
        total = (hit.record.fact(name) for name in ("total", "currency"))
        about += [hit.record.day.isoformat(), " ".join(each.value for each in total if each)]
    lacking = ", ".join(word.text for word in hit.missing if word.matters)
    about.append(
        "by meaning" if hit.matched is Matched.MEANING else lacking and f"without {lacking}"
    )
    return Text.assemble(
        (hit.record.name, f"bold cyan link {base_url}{hit.url}"),
        (without_controls("".join(f" · {each}" for each in about if each)), "dim"),
    )


def _body(group: Sequence[Hit], width: int) -> list[RenderableType]:
    hit = group[0]
    details = hit.unit.details
    if hit.unit.kind is Kind.ROW:
        caption = [_marked(hit, details.caption, "italic")] if details.caption else []
        return [*caption, *_rows(group, width)]
    if hit.unit.kind is Kind.DOCUMENT:
        passages = (
            Text(f"p. {each.unit.page}  ") + _marked(each, each.text) for each in hit.passages
        )
        return [_marked(hit, hit.text, "italic"), *passages]
    columns = " | ".join(filter(None, details.columns)) if details.caption else ""
    context = [each for each in (details.notes, *details.cited_by) if each and hit.adds(each)]
    lines = [_marked(hit, each, "dim") for each in (columns, *context[:1]) if each]
    return [_marked(hit, hit.text or "(no caption)"), *lines]


def _rows(group: Sequence[Hit], width: int) -> list[Table]:
    first = group[0]
    used = sorted({cell.col for hit in group for cell in hit.unit.details.cells})
    names = dict(enumerate(first.unit.details.columns))
    headers = [_marked(first, names.get(col, "")) for col in used]
    rows = []
    for hit in group:
        texts = {cell.col: hit.text[cell.start : cell.end] for cell in hit.unit.details.cells}
        rows.append([_marked(hit, texts.get(col, "")) for col in used])
    needed = sum(
        min(NARROWEST_COLUMN, max(map(len, column))) + 3
        for column in zip(headers, *rows, strict=True)
    )
    if needed + INDENT < width:
        return [_table(rows, headers)]
    return [_table(zip(headers, row, strict=True), [Text(), Text()]) for row in rows]


def _table(rows: Iterable[Sequence[Text]], headers: Sequence[Text]) -> Table:
    table = Table(box=box.ROUNDED, border_style="dim", header_style="", show_header=any(headers))
    for header in headers:
        table.add_column(header, overflow="fold")
    for row in rows:
        table.add_row(*row)
    return table


def _marked(hit: Hit, text: str, style: str = "") -> Text:
    marked = Text(without_controls(text), style)
    for start, end in hit.spans(text):
        marked.stylize(MATCH_STYLE, start, end)
    return marked
