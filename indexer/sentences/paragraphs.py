"""A document's blocks to its paragraphs, each with its sentences and its section."""

from __future__ import annotations

from indexer.model.document import UNSPLIT_ROLES, Paragraph, Role
from indexer.model.layout import TextBlock
from indexer.sentences.paragraph_joining import join_paragraphs
from indexer.sentences.passages import PassageBuilder, passage
from indexer.sentences.splitter import MAX_WORDS, split_sentences


def build_paragraphs(
    blocks: list[TextBlock], builder: PassageBuilder, language: str | None
) -> list[Paragraph]:
    paragraphs = []
    section = None
    for parts in join_paragraphs(blocks):
        first = parts[0]
        tokens = builder.tokens((line, block.frame) for block in parts for line in block.lines)
        # A line that looked like a heading was the start of a sentence if prose carries it on.
        role = parts[-1].role if first.role is Role.HEADING else first.role
        whole = (role in UNSPLIT_ROLES or first.is_field) and len(tokens) <= MAX_WORDS
        sentences = [tokens] if whole else split_sentences(tokens, language)
        text = "".join(
            [f" {token.text}" if token.spaced else token.text for token in tokens]
        ).lstrip()
        level = first.level if role is Role.HEADING else None
        if role is Role.HEADING:
            section = text
        passages = tuple(map(passage, sentences))
        paragraphs.append(Paragraph(role, first.page, text, passages, section, level))
    return paragraphs
