"""`pagehound index` on a long sheet and a large mailbox, without the vectors."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

import xlsxwriter
from wordfreq import top_n_list

from benchmarks.bench import Bench
from benchmarks.measuring import PAGEHOUND, Row, Usage, environment, run

MOST_SECONDS, MOST_MB = 120, 600
# "About ten times", as merging the index grows a little faster than its input.
MOST_RATIO = 12
VOCABULARY = 5000
_COLUMNS = ("Order", "Customer", "Item", "Quantity", "Price", "Date")
_FIRST_DAY = datetime.date(2020, 1, 1)


def sheet(bench: Bench) -> Iterator[Row]:
    return _rows(bench, "A sheet of {:,} rows", 100_000, write_sheet)


def mailbox(bench: Bench) -> Iterator[Row]:
    return _rows(bench, "An mbox of {:,} mails", 10_000, write_mailbox)


def write_sheet(folder: Path, rows: int) -> Path:
    random, words = Random(rows), top_n_list("en", VOCABULARY)
    with xlsxwriter.Workbook(path := folder / "orders.xlsx", {"constant_memory": True}) as book:
        page, as_date = book.add_worksheet("Orders"), book.add_format({"num_format": "yyyy-mm-dd"})
        page.write_row(0, 0, _COLUMNS)
        for row in range(1, rows + 1):
            texts = (" ".join(random.choices(words, k=count)) for count in (2, 3))
            figures = random.randrange(1, 500), random.randrange(100_000) / 100
            page.write_row(row, 0, (f"PO-{row:06}", *texts, *figures))
            page.write(row, 5, _FIRST_DAY + datetime.timedelta(row % 1800), as_date)
    return path


def write_mailbox(folder: Path, mails: int) -> Path:
    random, words = Random(mails), top_n_list("en", VOCABULARY)
    weights = [1 / rank for rank in range(1, len(words) + 1)]

    def phrase(length: int) -> str:
        return " ".join(random.choices(words, weights, k=length)).capitalize()

    with (path := folder / "mail.mbox").open("w", encoding="utf-8") as file:
        for number in range(mails):
            day = _FIRST_DAY + datetime.timedelta(number % 1800)
            body = "\n\n".join(f" {phrase(12)}. {phrase(10)}." for _ in range(3))
            file.write(
                f"From sender@mail.example {day:%a %b %d} 09:00:00 {day.year}\n"
                f"From: sender{number % 50}@mail.example\nTo: office@harbour.example\n"
                f"Subject: {phrase(4)}\nDate: {day:%a, %d %b %Y} 09:00:00 +0000\n"
                f"Message-ID: <{number}@mail.example>\n\n{body}\n\n"
            )
    return path


def _rows(bench: Bench, name: str, count: int, write: Callable[[Path, int], Path]) -> Iterator[Row]:
    sizes = bench.sized(count // 10), bench.sized(count)
    small, large = (_index(bench, write(bench.new_folder(), size)) for size in sizes)
    work, ratio = name.format(sizes[1]), large.cpu / small.cpu
    time = f"{large.wall:.0f} s, with {large.cpu:.0f} s of processor time"
    yield Row(work, time, str(MOST_SECONDS), large.wall < MOST_SECONDS)
    memory = (
        f"{large.total_mb:.0f} MB at once; at most {large.child_mb:.0f} in a reader, "
        f"{large.command_mb:.0f} in the command"
    )
    yield Row("Memory for it", memory, str(MOST_MB), large.total_mb < MOST_MB)
    measured = f"{ratio:.1f} times the time"
    yield Row(f"{work}, against {sizes[0]:,}", measured, str(MOST_RATIO), ratio <= MOST_RATIO)


def _index(bench: Bench, path: Path) -> Usage:
    variables = environment(data=bench.new_folder(), models=bench.new_folder())
    return run([PAGEHOUND, "index", path, "--workers=2"], variables)
