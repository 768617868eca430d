"""What people put onto a PDF: the values of form fields, comments, and marks."""

from __future__ import annotations

import ctypes
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import pypdfium2 as pdfium
import pypdfium2.raw as raw

from indexer.model.geometry import Box, Matrix
from indexer.model.page import Word
from indexer.text.bullets import CHECK_BOXES, TICKED, UNTICKED
from indexer.text.characters import clean

_FIELDS_WITH_TEXT = (
    raw.FPDF_FORMFIELD_TEXTFIELD,
    raw.FPDF_FORMFIELD_COMBOBOX,
    raw.FPDF_FORMFIELD_LISTBOX,
)
_PASSWORD_FIELD_FLAG = 1 << 13
_HIDDEN_FLAGS = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
# A pop-up repeats its parent's text, and a link's is a tooltip.
_NOT_COMMENTS = (raw.FPDF_ANNOT_POPUP, raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_WIDGET)
_MARKS = (raw.FPDF_ANNOT_INK, raw.FPDF_ANNOT_STAMP)
_FIELD_FONT_SIZE = 10.0
_LETTER_WIDTH = 0.5  # ems, on average


def read_annotations(page: pdfium.PdfPage, to_shown: Matrix) -> tuple[list[Word], list[list[Word]]]:
    """The words in form fields, and the words of each comment."""
    fields: list[Word] = []
    comments: list[list[Word]] = []
    for number, annotation in enumerate(_shown(page), 1):
        subtype = raw.FPDFAnnot_GetSubtype(annotation)
        if subtype == raw.FPDF_ANNOT_WIDGET and page.formenv:
            value = _field_value(page.formenv.raw, annotation)
            words = _set_in(value, annotation_box(annotation, to_shown))
            fields += [replace(word, field=0 if value in CHECK_BOXES else number) for word in words]
        elif subtype not in _NOT_COMMENTS:
            text = _string(raw.FPDFAnnot_GetStringValue, annotation, b"Contents")
            box = annotation_box(annotation, to_shown)
            if words := [Word(word, box, _FIELD_FONT_SIZE) for word in _words(text)]:
                comments.append(words)
    return fields, comments


def read_marks(page: pdfium.PdfPage, to_shown: Matrix) -> list[Box]:
    """What was drawn or stamped on the page in a viewer, which is how most people sign a PDF."""
    marks = (each for each in _shown(page) if raw.FPDFAnnot_GetSubtype(each) in _MARKS)
    return [annotation_box(each, to_shown) for each in marks]


def each_annotation(page: pdfium.PdfPage) -> Iterator[Any]:
    """Each is closed when the next is asked for."""
    for index in range(raw.FPDFPage_GetAnnotCount(page.raw)):
        annotation = raw.FPDFPage_GetAnnot(page.raw, index)
        try:
            yield annotation
        finally:
            raw.FPDFPage_CloseAnnot(annotation)


def _shown(page: pdfium.PdfPage) -> Iterator[Any]:
    return (a for a in each_annotation(page) if not raw.FPDFAnnot_GetFlags(a) & _HIDDEN_FLAGS)


def _field_value(form: Any, annotation: Any) -> str:
    kind = raw.FPDFAnnot_GetFormFieldType(form, annotation)
    if kind in (raw.FPDF_FORMFIELD_CHECKBOX, raw.FPDF_FORMFIELD_RADIOBUTTON):
        return TICKED if raw.FPDFAnnot_IsChecked(form, annotation) else UNTICKED
    if kind not in _FIELDS_WITH_TEXT:
        return ""
    if raw.FPDFAnnot_GetFormFieldFlags(form, annotation) & _PASSWORD_FIELD_FLAG:
        return ""
    return _string(raw.FPDFAnnot_GetFormFieldValue, form, annotation)


def _set_in(text: str, field: Box) -> list[Word]:
    """Sets the text about where a viewer would: from the top left, shrunk until it fits."""
    if field.area <= 0 or not text.strip():
        return []
    size = min(_FIELD_FONT_SIZE, field.height)
    if text in CHECK_BOXES:
        middle = field.center_y
        return [Word(text, field._replace(top=middle - size / 2, bottom=middle + size / 2), size)]
    while True:
        columns = max(1, int(field.width / (_LETTER_WIDTH * size)))
        lines = [
            line
            for paragraph in text.splitlines()
            for line in textwrap.wrap(
                paragraph, columns, break_long_words=False, break_on_hyphens=False
            )
        ]
        if len(lines) * size <= field.height:
            break
        size *= 0.8
    top = field.center_y - size / 2 if field.height < 3 * size and len(lines) == 1 else field.top
    words = []
    for row, line in enumerate(lines):
        left, step = field.left, min(_LETTER_WIDTH * size, field.width / len(line))
        for word in _words(line):
            box = Box(left, top + row * size, left + step * len(word), top + (row + 1) * size)
            words.append(Word(word, box, size))
            left = box.right + step / 2
    return words


def _words(text: str) -> list[str]:
    return [word for word in map(clean, text.split()) if word]


def _string(getter: Callable[..., int], *arguments: Any) -> str:
    length = getter(*arguments, None, 0)
    buffer = ctypes.create_string_buffer(length)
    getter(*arguments, ctypes.cast(buffer, ctypes.POINTER(ctypes.c_ushort)), length)
    return buffer.raw[: max(length - 2, 0)].decode("utf-16-le", "ignore")


def annotation_box(annotation: Any, to_shown: Matrix) -> Box:
    rect = raw.FS_RECTF()
    raw.FPDFAnnot_GetRect(annotation, rect)
    left, right = sorted((rect.left, rect.right))
    bottom, top = sorted((rect.bottom, rect.top))
    return to_shown.box(Box(left, bottom, right, top))
