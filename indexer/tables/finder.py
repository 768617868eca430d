"""Finds the tables of one page."""

from __future__ import annotations

from indexer.layout.model import Caption, Line
from indexer.page import Page
from indexer.tables.model import TableRegion


def find_tables(page: Page, lines: list[Line], captions: list[Caption]) -> list[TableRegion]:
    return []
