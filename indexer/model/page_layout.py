"""The result of analysing one page."""

from __future__ import annotations

from dataclasses import dataclass, field

from indexer.errors import ExtractionError
from indexer.model.document import PageInfo, Signature
from indexer.model.layout import FigureRegion, TextBlock
from indexer.model.rejection import Rejection
from indexer.model.table_region import TableRegion


@dataclass(slots=True, eq=False)
class PageLayout:
    """All that is kept of a page once it is read: small, and picklable."""

    info: PageInfo
    blocks: list[TextBlock] = field(default_factory=list)  # in reading order
    tables: list[TableRegion] = field(default_factory=list)
    figures: list[FigureRegion] = field(default_factory=list)
    signatures: list[Signature] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    losses: list[str] = field(default_factory=list)  # why some of its words are missing or wrong
    failure: ExtractionError | None = None  # why the page could not be read
    detector_errors: list[str] = field(default_factory=list)  # each cost one detector's result
    rejected: list[Rejection] | None = None  # None unless `Options.keep_rejected` is set
