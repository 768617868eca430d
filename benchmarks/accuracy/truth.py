"""The gold file of a printed description."""

from __future__ import annotations

from typing import Any

from benchmarks.accuracy.description import Description, Heading, Label, Paragraph, Table
from benchmarks.accuracy.producers.printed import Place, Printed
from benchmarks.accuracy.scanner import Scanner


def gold(description: Description, printed: Printed, scanner: Scanner | None) -> dict[str, Any]:
    width, height = description.style.width, description.style.height

    def box(places: list[Place]) -> list[float]:
        if scanner:
            places = [scanner.skewed(place, width, height) for place in places]
        _, lefts, tops, rights, bottoms = zip(*places, strict=True)
        edges = min(lefts) / width, min(tops) / height, max(rights) / width, max(bottoms) / height
        return [round(edge, 4) for edge in edges]

    text = [description.title, *[description.running_head] * printed.pages]
    if description.page_numbers:
        text += map(str, range(1, printed.pages + 1))
    sentences: list[str] = []
    tables, figures = [], []
    for index, block in enumerate(description.blocks):
        if isinstance(block, Heading):
            text.append(block.text)
            continue
        if isinstance(block, Paragraph):
            text.append(f"{block.bullet} {block.text}".strip())
            sentences += block.sentences
            if note := block.footnote:
                text += [note.mark, f"{note.mark} {note.text}"]
                sentences.append(note.text)
            continue
        places = printed.places[index]
        region = {"page": places[0].page, "box": box(places), "caption": block.caption}
        text.append(block.caption)
        if isinstance(block, Table):
            cells = [
                {key: value for key, value in vars(cell).items() if key != "align"}
                | {"box": box([place])}
                for cell, place in zip(block.cells, places, strict=True)
                if cell.text
            ]
            tables.append({**region, "ruling": block.ruling, "cells": cells})
            if block.is_figure:
                figures.append({**region, "is_table": True})
            text += [cell.text for cell in block.cells]
        else:
            figures.append(region)
            text += [shape.text for shape in block.shapes if isinstance(shape, Label)]
    return {
        "text": "\n".join(filter(None, text)),
        "sentences": sentences,
        "tables": tables,
        "figures": figures,
    }
