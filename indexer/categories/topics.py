"""How much of a page is about each of an office's usual matters.

A few examples cannot teach that "remit" goes with "amount due"; these lists do, for English. Which
matter goes with which category is still learnt. Each word stands for all that begin with it.
"""

from __future__ import annotations

import math
import re

_TOPICS = {
    "billing": "invoic bill amount total due pay remit price cost net tax balance account charge "
    "discount voucher estimate qty quantity fee",
    "law": "agree party parties shall hereby herein clause liab terms contract witness pursuant "
    "court law",
    "research": "study studies result method sample test experiment data analys effect concentrat "
    "observ measur cell dose assay compound",
    "publishing": "abstract journal univers vol referenc publish press receiv institut depart "
    "keyword edit",
    "reporting": "report project summary objective progress introduction conclusion purpose "
    "contents appendix",
    "asking": "question survey answer circle check rate opinion respondent interview agree which "
    "how often never",
    "filling in": "name address phone fax number form approv signature request code item sheet "
    "complete",
    "news": "said says news times post daily yesterday spokes according editor reporter week "
    "million",
    "selling": "free new offer save taste only now buy enjoy coupon best get warning",
    "courtesy": "thank enclos letter please appreciat hope pleased happy writing forward look",
    "running an office": "memo attach inter correspond meeting distribution confidential discuss "
    "following recommend",
    "mail": "message sent mail original forwarded monday tuesday wednesday thursday friday "
    "attachments importance",
}
_PATTERNS = [re.compile(rf"\b(?:{'|'.join(words.split())})") for words in _TOPICS.values()]
# Added to the number of words, so that a page of three is not all about one matter.
_FEW_WORDS = 20


def topics(plain_text: str, words: int) -> list[float]:
    return [math.sqrt(len(each.findall(plain_text)) / (words + _FEW_WORDS)) for each in _PATTERNS]
