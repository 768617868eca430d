"""A document's clean text, for corpus work."""

from __future__ import annotations

from indexer.model.document import Document, Role


def clean_text(document: Document) -> str:
    """One sentence a line and an empty line between paragraphs, without running heads."""
    return "\n".join(
        "".join(f"{sentence.text}\n" for sentence in paragraph.sentences)
        for paragraph in document.paragraphs
        if paragraph.role is not Role.FURNITURE
    )
