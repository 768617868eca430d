"""Writes a seeded folder of documents, each with its gold file."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict
from pathlib import Path
from random import Random

from benchmarks.accuracy.description import Description
from benchmarks.accuracy.fonts import BASE_14, TRUETYPE
from benchmarks.accuracy.generator.documents import describe
from benchmarks.accuracy.producers.chromium import Chromium
from benchmarks.accuracy.producers.platypus import print_with_reportlab
from benchmarks.accuracy.producers.printed import Printed
from benchmarks.accuracy.producers.typesetter import typeset
from benchmarks.accuracy.scanner import Scanner
from benchmarks.accuracy.truth import gold

SCANS = "scans"
GROUPS = ("reportlab", "typesetter", "chromium", SCANS)
_Producers = dict[str, tuple[Callable[[Description], Printed], list[str]]]


def write_corpus(folder: Path, seed: int, counts: Mapping[str, int]) -> None:
    """Each group gets a folder. A document depends on its seed, group and number alone."""
    with Chromium() as chromium:
        producers: _Producers = {
            "reportlab": (print_with_reportlab, [*TRUETYPE, *BASE_14]),
            "typesetter": (typeset, ["Times", *BASE_14]),
            "chromium": (chromium.print, [*TRUETYPE]),
        }
        for group, count in counts.items():
            (folder / group).mkdir(parents=True, exist_ok=True)
            for number in range(count):
                random = Random(f"{seed} {group} {number}")
                producer = list(producers)[number % len(producers)] if group == SCANS else group
                printer, fonts = producers[producer]
                # Scans are short, since a page of one costs as much as twenty digital ones.
                sections = random.choice((1, 1, 2) if group == SCANS else (2, 3, 4, 5))
                description = describe(random, fonts, sections)
                scanner = Scanner.pick(random) if group == SCANS else None
                stem = folder / group / f"{group}-{number:03}"
                _write(stem, producer, description, printer(description), scanner)


def _write(
    stem: Path, producer: str, description: Description, printed: Printed, scanner: Scanner | None
) -> None:
    suffix, content = scanner.scan(printed.pdf) if scanner else (".pdf", printed.pdf)
    stem.with_suffix(suffix).write_bytes(content)
    settings = {"producer": producer, "language": description.language, **asdict(description.style)}
    if scanner:
        settings["scanner"] = asdict(scanner)
    labels = {"generated": settings, **gold(description, printed, scanner)}
    stem.with_suffix(".gold.json").write_text(json.dumps(labels, ensure_ascii=False), "utf-8")
