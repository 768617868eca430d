"""The signs that mark the items of a list."""

from __future__ import annotations

BULLETS = frozenset("•◦▪■□●○►➤✓‣∙·")
# What Word writes for the bullets of its Symbol and Wingdings fonts.
PRIVATE_USE_BULLETS = frozenset("\uf0b7\uf0a7\uf0d8\uf076\uf0fc")
TICKED, UNTICKED = "☒", "☐"
CHECK_BOXES = frozenset("☐☑☒")
_DINGBATS = frozenset("▶➢❖◆")

# At the start of a line of text, where an arrow or a tick can mean nothing else.
LINE_BULLETS = BULLETS | _DINGBATS | frozenset("➥➔→✔◇⁃")
# In a table, where an arrow may be a cell's value.
CELL_BULLETS = BULLETS | _DINGBATS | PRIVATE_USE_BULLETS | {"♦"}
# In a CV, whose designs also use dashes and angle quotes, each as a word of its own.
CV_BULLETS = BULLETS | frozenset("▫⁃*–—-›»>▸→∘")
