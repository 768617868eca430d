"""A candidate that a detector considered and rejected, as the overlay shows it."""

from __future__ import annotations

from typing import Literal, NamedTuple

from indexer.model.geometry import Box

CandidateKind = Literal["table", "figure", "signature"]


class Rejection(NamedTuple):
    kind: CandidateKind
    box: Box  # in fractions of the page as shown
    reason: str  # the rule that rejected it, in words that can be searched for in the code
