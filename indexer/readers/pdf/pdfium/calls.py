"""PDFium's functions that are called for each character or object, at the least cost a call."""

from __future__ import annotations

import ctypes
from itertools import repeat
from typing import TYPE_CHECKING, Any

import numpy as np
import pypdfium2.raw as raw

if TYPE_CHECKING:
    from numpy.typing import NDArray


def _unchecked(function: Any, returns: Any) -> Any:
    """The same C function without ctypes' argument conversion, which is most of a call's cost."""
    return ctypes.PYFUNCTYPE(returns)(ctypes.cast(function, ctypes.c_void_p).value or 0)


unicode = _unchecked(raw.FPDFText_GetUnicode, ctypes.c_uint)
text_object = _unchecked(raw.FPDFText_GetTextObject, ctypes.c_void_p)
origin = _unchecked(raw.FPDFText_GetCharOrigin, ctypes.c_int)
matrix = _unchecked(raw.FPDFText_GetMatrix, ctypes.c_int)
font_size = _unchecked(raw.FPDFText_GetFontSize, ctypes.c_double)
font = _unchecked(raw.FPDFTextObj_GetFont, ctypes.c_void_p)
render_mode = _unchecked(raw.FPDFTextObj_GetTextRenderMode, ctypes.c_int)
bounds = _unchecked(raw.FPDFPageObj_GetBounds, ctypes.c_int)
segment = _unchecked(raw.FPDFPath_GetPathSegment, raw.FPDF_PATHSEGMENT)
segment_type = _unchecked(raw.FPDFPathSegment_GetType, ctypes.c_int)
segment_point = _unchecked(raw.FPDFPathSegment_GetPoint, ctypes.c_int)
_loose_box = _unchecked(raw.FPDFText_GetLooseCharBox, ctypes.c_int)

# A pointer to each row of the buffer is made once, as making one costs as much as the call.
_BATCH = 4096
_BUFFER = (ctypes.c_float * 4 * _BATCH)()
_ROWS = [ctypes.byref(_BUFFER, 4 * ctypes.sizeof(ctypes.c_float) * row) for row in range(_BATCH)]


def loose_boxes(text_page: Any, indexes: list[int]) -> NDArray[np.float64]:
    """For each character its left, top, right and bottom, with y upwards."""
    boxes = np.empty((len(indexes), 4))
    for first in range(0, len(indexes), _BATCH):
        done = len(list(map(_loose_box, repeat(text_page), indexes[first : first + _BATCH], _ROWS)))
        boxes[first : first + done] = np.ctypeslib.as_array(_BUFFER)[:done]
    return boxes


def codes(text_page: Any) -> NDArray[np.uint32]:
    """What `unicode` gives for each character, with a call for only those that are not ASCII."""
    count = raw.FPDFText_CountChars(text_page)
    # Older versions may write two units for a character.
    units = (ctypes.c_ushort * (2 * count + 1))()
    written = raw.FPDFText_GetText(text_page, 0, count, units) - 1
    found = np.ctypeslib.as_array(units)[:count].astype(np.uint32)
    # The page's text leaves out control characters, and has two units for some others.
    is_in_step = written == count and not ((found & 0xF800) == 0xD800).any()
    unsure = np.flatnonzero(found > 0x7E).tolist() if is_in_step else range(count)
    found[unsure] = list(map(unicode, repeat(text_page), unsure))
    return found
