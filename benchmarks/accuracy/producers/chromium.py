"""Prints with Chromium."""

from __future__ import annotations

import io
import shutil
from contextlib import ExitStack
from functools import cached_property
from html import escape

from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import resolve1
from playwright.sync_api import Page, sync_playwright

from benchmarks.accuracy.description import Description
from benchmarks.accuracy.producers.printed import Place, Printed
from benchmarks.accuracy.producers.web_page import PLACE, web_page


class Chromium(ExitStack):
    """One browser, started when it is first needed and closed on leaving."""

    @cached_property
    def _tab(self) -> Page:
        path = shutil.which("chromium") or shutil.which("google-chrome")
        if not path:
            raise FileNotFoundError("Chromium is not on the PATH. scripts/test installs it.")
        playwright = self.enter_context(sync_playwright())
        # Hinting would make the lines' breaks depend on this machine's font settings.
        arguments = ["--font-render-hinting=none"]
        browser = playwright.chromium.launch(executable_path=path, args=arguments)
        return self.enter_context(browser).new_page()

    def print(self, description: Description) -> Printed:
        self._tab.set_content(web_page(description))
        pdf = self._pdf(description)
        # The links would give the truth away. A key of the same length keeps the file's offsets.
        return Printed(pdf.replace(b"/Annots", b"/Unused"), *_links(pdf))

    def print_html(self, html: str) -> bytes:
        self._tab.set_content(html)
        return self._tab.pdf(prefer_css_page_size=True, print_background=True)

    def _pdf(self, description: Description) -> bytes:
        style = description.style
        opening = (
            f"<div style=\"font: {style.small}pt '{style.font}'; margin: 6pt {style.margin}pt\">"
        )
        number = '<span class="pageNumber"></span>' * description.page_numbers
        return self._tab.pdf(
            prefer_css_page_size=True,
            print_background=True,
            display_header_footer=True,
            header_template=f"{opening}{escape(description.running_head)}</div>",
            footer_template=f"{opening}{number}</div>",
        )


def _links(pdf: bytes) -> tuple[int, dict[int, list[Place]]]:
    """The number of pages, and the places that the links cover."""
    pages = list(PDFPage.get_pages(io.BytesIO(pdf)))
    found = {}
    for number, page in enumerate(pages, 1):
        height = page.mediabox[3]
        for link in map(resolve1, resolve1(page.annots) or []):
            block, part = resolve1(link["A"])["URI"].decode().removeprefix(PLACE).split("/")
            left, low, right, high = link["Rect"]
            found[int(block), int(part)] = Place(number, left, height - high, right, height - low)
    places: dict[int, list[Place]] = {}
    for (index, _), place in sorted(found.items()):
        places.setdefault(index, []).append(place)
    return len(pages), places
