"""Where one word ends and the next begins, among glyphs in the order they are drawn."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import pairwise

from indexer.model.page import MATH_FONT
from indexer.readers.pdf.glyphs import TEXT, Glyph
from indexer.text.characters import RIGHT_TO_LEFT, WORD_OR_LEADER

# Distances are in ems. The tightest justified space is about 0.17 and kerning stays under 0.1,
# so a gap this wide parts words even where the reader saw no space.
_WORD_GAP = 0.19
# Condensed faces have spaces this narrow. It counts between letters that otherwise touch.
NARROW_GAP = 0.1
KERNING = 0.3  # the most that a letter is drawn back into the one before
# Letter-spaced capitals stand up to this far apart, and their words clearly further.
_WIDEST_TRACKING = 0.42
_TRACKED_WORD_GAP = 0.13
LONGEST_FRAGMENT = 4  # letters, of a letter-spaced word that the reader has cut up
# A glyph with this many characters is a whole word; one with two is a letter and its accent.
SHORTEST_PACKED = 3
# A space character with no room of its own is a leftover, as after a ligature.
_EMPTY_SPACE = 0.04
# A glyph that starts this far behind the word so far belongs to another word.
_STEP_BACK = 0.9
# Superscripts are raised by a third of an em, and subscripts sink by less than that.
_RAISED = 0.17
_OTHER_LINE = 0.62
_SMALLER = 0.92
# A drop capital is more than twice as large as the letters after it.
_OTHER_SIZE = 1.9

_CITATION = re.compile(r"[\d\s,.\-–−*†‡§¶#()\[\]]+|[a-h](?:,[a-h\d*])*,?")


def split_words(glyphs: list[Glyph]) -> Iterator[tuple[list[Glyph], bool]]:
    """The glyphs of each word, and whether the word is a superscript."""
    words = _close_up_tracking(_runs(glyphs))
    text = "".join(map(TEXT, glyphs))
    if "..." not in text and "……" not in text:
        return words
    return ((part, raised) for run, raised in words for part in _apart_from_leaders(run))


def _runs(glyphs: list[Glyph]) -> Iterator[tuple[list[Glyph], bool]]:
    """The loop runs for each letter of a document, so its two common cases call nothing."""
    run: list[Glyph] = []
    superscript = False
    last_style = None
    left = right = level = overlap = narrow = space = 0.0
    for glyph in glyphs:
        _, start, end, baseline, style, spaced = glyph
        if style is last_style and baseline == level:
            if not spaced and overlap < start - right < narrow:
                run.append(glyph)
                if end > right:
                    right = end
                continue
            if spaced and start - right > space and not (superscript or style.slanted):
                yield run, False
                run, left, right = [glyph], start, end
                continue
        last_style, level, size = style, baseline, style.size
        overlap, narrow, space = -KERNING * size, NARROW_GAP * size, _EMPTY_SPACE * size
        if run:
            last = run[-1]
            rise = _rise(last, glyph)
            beside = _is_beside(run, left, right, glyph)
            if beside and (rise == 0 or (rise < 0 and not superscript)):
                run.append(glyph)
                left, right = min(left, start), max(right, end)
                continue
            yield run, superscript
            near = abs(start - right) < last[4].size and abs(baseline - last[3]) < last[4].size
            superscript = near and (rise > 0 or (superscript and rise == 0 and not style.slanted))
        run, left, right = [glyph], start, end
    if run:
        yield run, superscript


def _close_up_tracking(
    runs: Iterable[tuple[list[Glyph], bool]],
) -> Iterator[tuple[list[Glyph], bool]]:
    """Readers take the gaps in a letter-spaced heading for spaces: "S TUD Y"."""
    fragments: list[list[Glyph]] = []
    before: list[Glyph] = []
    for run, superscript in runs:
        text = run[-1][0]
        if superscript or len(text) >= SHORTEST_PACKED:
            is_fragment = False
        elif len(run) == 1:
            is_fragment = not text.isdigit()
        else:
            is_short = len(run) <= LONGEST_FRAGMENT and text.isupper()
            is_fragment = is_short and all(glyph[0].isupper() for glyph in run)
        if fragments and not (is_fragment and _follows(fragments[-1], run)):
            yield from ((word, False) for word in _tracked_words(fragments, before, run))
            fragments = []
        if is_fragment:
            fragments.append(run)
        else:
            before = run
            yield run, superscript
    yield from ((word, False) for word in _tracked_words(fragments, before, []))


def _follows(run: list[Glyph], after: list[Glyph]) -> bool:
    (_, _, end, baseline, style, _), (_, start, _, level, other, _) = run[-1], after[0]
    return (
        other is style and level == baseline and 0 < start - end < 2 * _WIDEST_TRACKING * style.size
    )


def _tracked_words(
    fragments: list[list[Glyph]], before: list[Glyph], after: list[Glyph]
) -> list[list[Glyph]]:
    if len(fragments) < 2:
        return fragments
    glyphs = [glyph for fragment in fragments for glyph in fragment]
    letters = sum(glyph[0].isalpha() for glyph in glyphs)
    if letters < max(5, 0.8 * len(glyphs)) or MATH_FONT.search(glyphs[0][4].font):
        return fragments
    gaps = [(b[1] - a[2]) / a[4].size for a, b in pairwise(glyphs)]
    tracking = sorted(gaps)[len(gaps) // 2]
    if min(gaps) < _EMPTY_SPACE or tracking > _WIDEST_TRACKING:
        return fragments
    # Where the words around them stand no further off, these are single letters: "a e i o u".
    sides = [(a, b) for a, b in ((before, fragments[0]), (fragments[-1], after)) if a and b]
    spaces = [(b[0][1] - a[-1][2]) / glyphs[0][4].size for a, b in sides if _follows(a, b)]
    if any(space < tracking + _EMPTY_SPACE for space in spaces):
        return fragments
    words = [glyphs[:1]]
    for gap, glyph in zip(gaps, glyphs[1:], strict=True):
        if gap > tracking + _TRACKED_WORD_GAP:
            words.append([])
        words[-1].append(glyph)
    return words


def _apart_from_leaders(run: list[Glyph]) -> list[list[Glyph]]:
    """ "Total.......1,204" is a label, a leader and a number."""
    initials = "".join([glyph[0][0] for glyph in run])
    if len(run) <= 4 or (".." not in initials and "…" not in initials):
        return [run]
    return [run[slice(*match.span())] for match in WORD_OR_LEADER.finditer(initials)]


def _rise(last: Glyph, glyph: Glyph) -> int:
    """1 on stepping up into a superscript, -1 on stepping down from one, else 0."""
    before, size = last[4].size, glyph[4].size
    raised = last[3] - glyph[3]
    if glyph[4].slanted:
        return 0
    if raised > _RAISED * before and size < _SMALLER * before:
        return 1
    if -raised > _RAISED * size and before < _SMALLER * size:
        return -1
    return 0


def _is_beside(run: list[Glyph], left: float, right: float, glyph: Glyph) -> bool:
    text, start, end, baseline, style, spaced = glyph
    last_text, _, _, last_baseline, last_style, _ = run[-1]
    if style.turns != last_style.turns or style.hidden != last_style.hidden:
        return False
    size = max(style.size, last_style.size)
    if style.slanted or last_style.slanted:
        near = start - right < size and abs(baseline - last_baseline) < 1.5 * size
        return near and style.slanted == last_style.slanted and not spaced
    if abs(baseline - last_baseline) > _OTHER_LINE * size:
        return False
    if size > _OTHER_SIZE * min(style.size, last_style.size):
        return False
    if _rise(run[-1], glyph) < 0 and _CITATION.fullmatch("".join(each[0] for each in run)):
        return False
    backward = RIGHT_TO_LEFT.match(text) or RIGHT_TO_LEFT.match(last_text)
    gap = max(start - right, left - end) if backward else start - right
    if not backward and gap < -_STEP_BACK * size and start < run[-1][1] - 0.1 * size:
        return False
    if not spaced:
        tight = len(run) > 1 and run[-1][1] - run[-2][2] < _EMPTY_SPACE * size
        upright = not (style.italic and last_style.italic) and style.size == last_style.size
        letters = upright and last_text.islower() and text.isalpha()
        letters = letters and not MATH_FONT.search(style.font + last_style.font)
        return gap < (NARROW_GAP if tight and letters and not backward else _WORD_GAP) * size
    after_ligature = len(run) > 1 and run[-1][1] == run[-2][1] and last_text in "il"
    accented = unicodedata.combining(last_text[-1]) or unicodedata.combining(text[-1])
    return (
        bool(after_ligature or accented or text == "’")
        and gap < _EMPTY_SPACE * size
        and not style.hidden
    )
