"""Where one word ends and the next begins, among glyphs in the order they are drawn."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import pairwise

from indexer.model.page import MATH_FONT
from indexer.readers.pdf.glyphs import TEXT, Glyph
from indexer.text.characters import RIGHT_TO_LEFT, WORD_OR_LEADER
from indexer.text.language import main_script
from indexer.text.letter_trigrams import spelling_score

# Distances are in ems. The tightest justified space is about 0.17 and kerning stays under 0.1,
# so a gap this wide parts words even where the reader saw no space.
_WORD_GAP = 0.19
# Condensed faces have spaces this narrow. It counts between letters that otherwise touch.
NARROW_GAP = 0.1
KERNING = 0.3  # the most that a letter is drawn back into the one before
# Letter-spaced capitals stand up to this far apart, and their words clearly further.
_WIDEST_TRACKING = 0.42
# Up to this far they may be a heading too, or a table's entries: there they must spell something.
_WIDEST_DISPLAY_TRACKING = 1.3
_TRACKED_WORD_GAP = 0.13
_FEWEST_TRACKED = 5  # letters; fewer must spell something too
LONGEST_FRAGMENT = 4  # letters, of a letter-spaced word that the reader has cut up
# A glyph with this many characters is a whole word; one with two is a letter and its accent.
SHORTEST_PACKED = 3
# A space character with no room of its own is a leftover, as after a ligature.
_EMPTY_SPACE = 0.04
_NO_GAP = 0.015  # between two parts of a word that was drawn in pieces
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
    roomy = None  # the style of the last space that had room of its own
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
                run, left, right, roomy = [glyph], start, end, style
                continue
            if style is roomy and _is_cut_word(run[-1], glyph):
                run.append(glyph)
                right = end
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


def _is_cut_word(last: Glyph, glyph: Glyph) -> bool:
    """Some programs draw a word in pieces, and step back over a space between them."""
    text, start, _, _, style, _ = glyph
    letters = last[0][-1].isalpha() and last[0][-1] != "f" and text[0].islower()
    touching = abs(start - last[2]) < _NO_GAP * style.size
    return letters and touching and not (style.italic or style.hidden or style.slanted)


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
            is_fragment = len(fragments) > 2 or not text.isdigit()  # a year after a title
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
    widest = 3 * _WIDEST_DISPLAY_TRACKING * style.size  # a space, and the tracking either side
    return other is style and level == baseline and 0 < start - end < widest


def _tracked_words(
    fragments: list[list[Glyph]], before: list[Glyph], after: list[Glyph]
) -> list[list[Glyph]]:
    if len(fragments) < 2:
        return fragments
    glyphs = [glyph for fragment in fragments for glyph in fragment]
    text = "".join(map(TEXT, glyphs))
    letters, digits = sum(map(str.isalpha, text)), sum(map(str.isdigit, text))
    if letters < max(4, digits, 0.8 * (len(text) - digits)) or MATH_FONT.search(glyphs[0][4].font):
        return fragments
    gaps = [(b[1] - a[2]) / a[4].size for a, b in pairwise(glyphs)]
    tracking = sorted(gaps)[len(gaps) // 2]
    if min(gaps) < _EMPTY_SPACE or tracking > _WIDEST_DISPLAY_TRACKING:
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
    is_doubtful = tracking > _WIDEST_TRACKING or letters < _FEWEST_TRACKED or digits
    spelled = ["".join(map(TEXT, word)) for word in words]
    return fragments if is_doubtful and not _spell_something(spelled) else words


def _spell_something(words: list[str]) -> bool:
    """Not so the heads of columns, "A B C D E", nor their entries, "Y N N Y N"."""
    longest = max(words, key=len)
    if len(set(longest)) < 3 or list(longest) == sorted(longest) or not longest[:4].isalpha():
        return False
    if main_script(longest) != "LATIN":
        return True
    return sum(map(spelling_score, words)) > 0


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
