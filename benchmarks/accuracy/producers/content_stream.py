"""Writes PDF operators as TeX does: words stand apart by distance, with no space character."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence

from PIL import Image

from benchmarks.accuracy.description import RULE_WIDTH, Line, Rectangle
from benchmarks.accuracy.fonts import BASE_14, face

_KERNED = frozenset(("Th", "Ta", "To", "Wa", "ve", "wa", "ay", "ov", "ry", "re", "ro"))
_KERN = 25  # thousandths of the size


def shown(words: Sequence[str], family: str, size: float, bold: bool, gap: float) -> str:
    """The operators for words with `gap` points between them, from the origin."""
    runs = []
    for word in words:
        run, kerns = "<", 0
        for before, letter in zip(" " + word, word, strict=False):
            if before + letter in _KERNED:
                run, kerns = f"{run}>{_KERN}<", kerns + 1
            run += letter.encode("cp1252").hex()
        runs.append(f"{run}>{-gap * 1000 / size - kerns * _KERN:.0f}")
    return f"BT /{face(family, bold)} {size} Tf [{''.join(runs)}] TJ ET"


def moved(operators: str, x: float, y: float) -> str:
    """Here and below y runs downwards, as in a description."""
    return f"q 1 0 0 1 {x:.2f} {-y:.2f} cm {operators} Q\n"


def drawn(shape: Line | Rectangle) -> str:
    if isinstance(shape, Line):
        ends = f"{shape.x0:.2f} {-shape.y0:.2f} m {shape.x1:.2f} {-shape.y1:.2f} l"
        return f"{RULE_WIDTH} w {ends} S\n"
    size = f"{shape.right - shape.left:.2f} {shape.bottom - shape.top:.2f}"
    return f"{shape.grey} g {shape.left:.2f} {-shape.bottom:.2f} {size} re f 0 g\n"


def pictured(number: int, width: float, height: float) -> str:
    return f"q {width} 0 0 {height} 0 {-height} cm /Image{number} Do Q\n"


def pdf_file(pages: Iterable[str], jpegs: dict[int, bytes], width: float, height: float) -> bytes:
    objects = [b"<</Type/Catalog/Pages 2 0 R>>", b""]

    def add(entries: str, stream: bytes | None = None) -> str:
        if stream is None:
            objects.append(f"<<{entries}>>".encode())
        else:
            head = f"<<{entries}/Length {len(stream)}>>".encode()
            objects.append(head + b"\nstream\n" + stream + b"\nendstream")
        return f"{len(objects)} 0 R"

    fonts = images = ""
    for name in (name for faces in BASE_14.values() for name in faces):
        font = add(f"/Type/Font/Subtype/Type1/BaseFont/{name}/Encoding/WinAnsiEncoding")
        fonts += f"/{name} {font}"
    for number, jpeg in jpegs.items():
        size = "/Width {}/Height {}".format(*Image.open(io.BytesIO(jpeg)).size)
        kind = "/Subtype/Image/ColorSpace/DeviceRGB/BitsPerComponent 8/Filter/DCTDecode"
        images += f"/Image{number} {add(kind + size, jpeg)}"
    resources = add(f"/Font<<{fonts}>>/XObject<<{images}>>")
    page = f"/Type/Page/Parent 2 0 R/MediaBox[0 0 {width} {height}]/Resources {resources}"
    kids = [add(f"{page}/Contents {add('', moved(each, 0, -height).encode())}") for each in pages]
    objects[1] = f"<</Type/Pages/Count {len(kids)}/Kids[{' '.join(kids)}]>>".encode()

    file, table = b"%PDF-1.4\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, body in enumerate(objects, 1):
        table += f"{len(file):010} 00000 n \n"
        file += b"%d 0 obj\n%b\nendobj\n" % (number, body)
    trailer = f"trailer\n<</Size {len(objects) + 1}/Root 1 0 R>>\nstartxref\n{len(file)}\n%%EOF\n"
    return file + (table + trailer).encode()
