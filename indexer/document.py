"""The Document and its parts, under their public names. `indexer.model` defines them."""

from indexer.model.document import (
    EXTRACTOR_VERSION,
    Cell,
    Document,
    Figure,
    Mail,
    PageInfo,
    Paragraph,
    Passage,
    Place,
    Role,
    SentenceRef,
    Signature,
    SignatureKind,
    Table,
    WordPlace,
)
from indexer.model.geometry import Box

__all__ = [
    "EXTRACTOR_VERSION",
    "Box",
    "Cell",
    "Document",
    "Figure",
    "Mail",
    "PageInfo",
    "Paragraph",
    "Passage",
    "Place",
    "Role",
    "SentenceRef",
    "Signature",
    "SignatureKind",
    "Table",
    "WordPlace",
]
