"""Measures of tables' structure."""

from __future__ import annotations

from collections import Counter
from itertools import groupby
from statistics import harmonic_mean

from benchmarks.accuracy.scoring.regions import found, paired
from benchmarks.accuracy.scoring.sample import (
    Json,
    Sample,
    Score,
    Scores,
    Tally,
    alphanumeric,
    average,
)

Row = tuple[str, ...]


def tables(samples: list[Sample]) -> Scores:
    labelled = [each for sample in samples for each in sample.gold["tables"]]
    scores = {}
    if all(each.get("box") for each in labelled):
        scores["table_found_f1"] = paired(samples, "tables", "table_found_f1", found)
    if all(each.get("cells") for each in labelled):
        scores["table_adjacency_f1"] = _adjacency(samples)
        scores["table_rows_f1"] = _whole_rows(samples)
        scores["table_shape_exact"] = average(
            any(found(table, e) and _shape(table) == _shape(e) for e in sample.extracted("tables"))
            for sample in samples
            for table in sample.gold["tables"]
        )
    return scores


def listed_rows(samples: list[Sample]) -> Scores:
    """For labels that give some of a document's rows, with no table around them."""
    recalls = []
    for sample in samples:
        wanted = Counter(
            tuple(text for cell in row if (text := alphanumeric(cell)))
            for row in sample.gold["rows"]
        )
        lost = wanted - Counter(extracted_rows(sample))
        recalls.append(1 - lost.total() / max(wanted.total(), 1))
        sample.misses += [f"row missed: {' | '.join(row)}" for row in lost]
    return {"rows_recall": average(recalls)}


def extracted_rows(sample: Sample) -> list[Row]:
    return [row for table in sample.extraction.get("tables", []) for row in _rows(table)]


def _adjacency(samples: list[Sample]) -> Score:
    """ICDAR 2013's measure: precision and recall are each averaged by document."""
    tallies = [Tally() for _ in samples]
    for tally, sample in zip(tallies, samples, strict=True):
        tally.add(_neighbours(sample.gold["tables"]), _neighbours(sample.extracted("tables")))
    precision = average(each.precision.value for each in tallies if each.extracted)
    recall = average(each.recall.value for each in tallies if each.labelled)
    return Score(harmonic_mean([precision.value, recall.value]), recall.items)


def _whole_rows(samples: list[Sample]) -> Score:
    tally = Tally()
    for sample in samples:
        wanted, given = (
            Counter((table["page"], row) for table in side for row in _rows(table))
            for side in (sample.gold["tables"], sample.extracted("tables"))
        )
        tally.add(wanted, given)
        sample.misses += [f"row missed on page {p}: {' | '.join(r)}" for p, r in wanted - given]
    return tally.f1


def _cells(table: Json) -> list[Json]:
    """Those with a letter or digit, in reading order and with their text reduced to these."""
    cells = [{**each, "text": alphanumeric(each["text"])} for each in table.get("cells") or []]
    return sorted((each for each in cells if each["text"]), key=lambda c: (c["row"], c["col"]))


def _rows(table: Json) -> list[Row]:
    rows = groupby(_cells(table), key=lambda cell: cell["row"])
    return [tuple(cell["text"] for cell in cells) for _, cells in rows]


def _shape(table: Json) -> list[int]:
    return [len({cell[axis] for cell in _cells(table)}) for axis in ("row", "col")]


def _neighbours(side: list[Json]) -> Counter[tuple[object, ...]]:
    """Each cell with the next one rightwards and downwards, over any empty ones."""
    relations: Counter[tuple[object, ...]] = Counter()
    for table in side:
        for axis, other in (("row", "col"), ("col", "row")):
            cells = sorted(_cells(table), key=lambda cell: cell[other])
            latest: dict[int, int] = {}
            for index, cell in enumerate(cells):
                covered = range(cell[axis], cell[axis] + cell.get(f"{axis}span", 1))
                for before in {latest[line] for line in covered if line in latest}:
                    relations[table["page"], axis, cells[before]["text"], cell["text"]] += 1
                latest |= dict.fromkeys(covered, index)
    return relations
