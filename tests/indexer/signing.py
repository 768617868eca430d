"""Pages that are signed, or marked in ways that are no signature."""

from random import Random

from PIL import ImageOps

from indexer.model.geometry import Box
from tests.indexer.printing import ENGLISH, HEIGHT, MORE_ENGLISH, WIDTH, Pdf, stream
from tools.signatures import pen

BLUE = (30, 60, 170)


def hand(seed=0):
    """Not one of those that the model has learnt, whose seeds are numbers."""
    mask = pen.signature(Random(f"test {seed}"))
    mask.thumbnail((150 * pen.SCALE, 50 * pen.SCALE))
    return mask


def ink(pdf, mask, x, y, colour=(0, 0, 0), scale=pen.SCALE):
    """Returns its box, in fractions of the page."""
    box = Box(x, y, x + mask.width / scale, y + mask.height / scale)
    pdf.picture(ImageOps.colorize(mask, "white", colour), box)
    return box.scaled(1 / WIDTH, 1 / HEIGHT)


def body(pdf, y=120):
    return pdf.paragraph(MORE_ENGLISH, y=pdf.paragraph(ENGLISH, y=y, size=11) + 12, size=11)


def letter(path, signed=True, seed=0, gap=70, colour=BLUE):
    """The signature is laid down first, so with a small `gap` the typed name crosses it."""
    pdf = Pdf(path)
    box = ink(pdf, hand(seed), 62, 272, colour) if signed else None
    body(pdf)
    pdf.text("Yours sincerely,", y=265, size=11)
    pdf.lines(["Anna Marsh", "Harbour Director"], y=265 + gap, size=11)
    return pdf.save(), box


def contract(path, hands=(1, 2), pages=1):
    pdf = Pdf(path)
    for _ in range(pages - 1):
        body(pdf)
        pdf.next_page()
    pdf.text("The guarantor answers for the rent of the harbour shed.", y=body(pdf) + 12, size=11)
    masks = zip(map(hand, hands), (70, 340), strict=False)
    boxes = [ink(pdf, mask, x, 606 - 0.8 * mask.height / pen.SCALE) for mask, x in masks]
    for x, party in ((60, "The Tenant"), (330, "The Guarantor")):
        pdf.line(x, 606, x + 190, 606)
        pdf.text(party, x, 635, size=11)
    return pdf.save(), boxes


def with_signature_field(path, widget, *others, fields="6 0 R"):
    """One page, whose annotation is object 6. Further objects follow from 7."""
    objects = [
        f"<< /Type /Catalog /Pages 2 0 R /AcroForm << /Fields [{fields}] /SigFlags 3 >> >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        "<< /Type /Page /Parent 2 0 R /MediaBox [0 0 600 800] /Contents 4 0 R /Annots [6 0 R] "
        "/Resources << /Font << /F 5 0 R >> >> >>",
        stream("BT /F 12 Tf 60 700 Td (The guarantor answers for the rent.) Tj ET"),
        "<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
        f"<< /Type /Annot /Subtype /Widget /P 3 0 R {widget} >>",
        *others,
    ]
    text, offsets = "%PDF-1.7\n", []
    for number, each in enumerate(objects, 1):
        offsets.append(f"{len(text):010} 00000 n \n")
        text += f"{number} 0 obj\n{each}\nendobj\n"
    size = len(objects) + 1
    text += (
        f"xref\n0 {size}\n0000000000 65535 f \n{''.join(offsets)}"
        f"trailer\n<< /Size {size} /Root 1 0 R >>\nstartxref\n{len(text)}\n%%EOF\n"
    )
    path.write_text(text)
    return path
