"""Makes the model of `indexer.text.letter_trigrams` from the word lists of wordfreq.

The lists are by Robyn Speer, under CC BY-SA 4.0. Only counts of three letters are kept.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from indexer.text.letter_trigrams import FILE, STEPS_PER_BIT, SYMBOLS, trigrams
from indexer.text.wordfreq_files import small_list

_LANGUAGES = "en de fr es pt it nl tr cs sk pl sr sl hu ro sv da no fi ca id lt lv vi".split()
_WORDS = 12_000  # of each; further down, the lists fill with abbreviations
_SMOOTHING = 0.3


def train() -> NDArray[np.int8]:
    counts = np.full(SYMBOLS**3, _SMOOTHING)
    for language in _LANGUAGES:
        for word in list(small_list(language))[:_WORDS]:
            np.add.at(counts, list(trigrams(word)), 1)
    following = counts.reshape(-1, SYMBOLS)
    bits = np.log2(SYMBOLS * following / following.sum(axis=1, keepdims=True))
    return np.asarray(np.rint(STEPS_PER_BIT * bits).clip(-127, 127).ravel(), np.int8)


if __name__ == "__main__":
    np.save(FILE, train())
