"""The nominal page that a structured file is set on: fixed-width letters, lengths in points."""

from __future__ import annotations

FONT_SIZE, LETTER_WIDTH, LINE_HEIGHT, MARGIN = 10.0, 6.0, 13.0, 48.0
PAGE_WIDTH, PAGE_HEIGHT = 595.0, 842.0  # A4
SLIDE_HEIGHT = 335.0  # 16 to 9
LINE_LETTERS = int((PAGE_WIDTH - 2 * MARGIN) / LETTER_WIDTH)


def wrap(text: str, letters: int = LINE_LETTERS) -> list[tuple[int, int]]:
    """The start and end of each line."""
    lines, start = [], 0
    while len(text) - start > letters:
        space = text.rfind(" ", start + 1, start + letters + 1)
        lines.append((start, space if space > 0 else start + letters))
        start = space + 1 if space > 0 else start + letters
    return [*lines, (start, len(text))]
