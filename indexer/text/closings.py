"""The phrases that close a letter, such as "Yours sincerely", in many languages."""

from __future__ import annotations

import re

# Without accents, and short enough to survive a pen that crosses the word's other end.
CLOSING = re.compile(
    r"incere|sincer|cerely|truly|\byours\b|cordial|dially|respectful|faithful|regards|best wishes|"
    r"\bwarmly|^thanks\b|^thank you\W*$|^best\W*$|"
    r"gru(?:ss|b)|hochachtung|salutations|sentiments|bien a vous|atentamente|atenciosamente|"
    r"saludos?\b|cumprimentos|saluti\b|groet|hoogachtend|halsning|pozdrav|s uctou|powazaniem|"
    r"postovanjem|sayg[iı]lar|arz eder|rica eder|уважением|поштовањем|поздрав"
)
