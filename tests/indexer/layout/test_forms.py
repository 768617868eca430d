"""A form's label and its value are one sentence, wherever the value stands."""

import random

import pytest

import indexer
from tests.indexer.printing import ENGLISH, HEIGHT, MORE_ENGLISH, Pdf, saved, scanned
from tests.indexer.results import sentences

FIELDS = [
    ("Name of tenant", "Mr. O. Varga"),
    ("Address", "12 Quay Street"),
    ("Date", "17 March 2024"),
    ("Phone number", "555 0142"),
]
SANS = "Helvetica"


def field(pdf, value, x, y, width=180, height=16, **options):
    pdf.canvas.acroForm.textfield(
        value=value, x=x, y=HEIGHT - y - 4, width=width, height=height, borderWidth=0, **options
    )


def printed_form(path, place, colon, x=190):
    pdf = Pdf(path, (420, 300))
    for index, (label, value) in enumerate(FIELDS):
        y = 60 + 50 * index
        if place == "beside":
            pdf.text(label + colon, 60, y, 11, SANS)
            pdf.text(value, x, y, 11, "Courier")
            pdf.line(pdf.text("", 150, y), y + 3, 380, y + 3)
        elif place == "below":
            pdf.text(label + colon, 60, y, 9, SANS)
            pdf.text(value, 60, y + 16, 12, "Helvetica-Bold")
        else:
            pdf.text(value, 62, y, 12, "Courier")
            pdf.line(60, y + 4, 300, y + 4)
            pdf.text(label, 60, y + 14, 9, SANS)
    return pdf.save()


@pytest.mark.parametrize("scan", [False, True])
@pytest.mark.parametrize(
    ("place", "colon"), [("beside", ":"), ("beside", ""), ("below", ""), ("above", "")]
)
def test_a_printed_value_stays_with_its_label(tmp_path, place, colon, scan):
    path = printed_form(tmp_path / "a.pdf", place, colon)
    path = saved(scanned(path, 250), tmp_path / "a.png", 250) if scan else path
    expected = [f"{label}{colon} {value}" for label, value in FIELDS]
    assert sentences(indexer.extract(path, lang="eng")) == expected


@pytest.mark.parametrize("seed", range(6))
def test_the_fields_of_a_pdf_form_find_their_labels(tmp_path, seed):
    chance, pdf, expected = random.Random(seed), Pdf(tmp_path / "a.pdf"), []
    for index, label in enumerate(["Vessel", "Home port", "Master", "Cargo", "Berth", "Agent"]):
        x, y = 50 + 270 * (index % 2), 100 + 50 * (index // 2)
        label += chance.choice(["", ":"])
        end = pdf.text(label, x, y, 10, SANS)
        value = chance.choice(["", "Northern Petrel", "St. Ives", "41"]) if index else "Tern"
        if seed % 2:
            field(pdf, value, end + chance.uniform(4, 40), y, 140)
        else:
            field(pdf, value, x, y + 17)
        expected.append(f"{label} {value}".strip())
    assert sorted(sentences(indexer.extract(pdf.save()))) == sorted(expected)


def test_a_field_of_several_lines_is_one_value(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text("Remarks:", 60, 100)
    field(pdf, "The roof leaks.\nIt was reported twice.", 60, 150, 300, 48, fieldFlags="multiline")
    assert sentences(indexer.extract(pdf.save())) == [
        "Remarks: The roof leaks. It was reported twice."
    ]


def test_a_pdfs_check_boxes_say_whether_they_are_ticked(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.text("Furnished:", 60, 100)
    for x, text in ((130, "Yes"), (190, "No")):
        pdf.canvas.acroForm.checkbox(checked=text == "No", x=x, y=HEIGHT - 102, size=11)
        pdf.text(text, x + 15, 100)
    assert sentences(indexer.extract(pdf.save())) == ["Furnished: ☐ Yes ☒ No"]


@pytest.mark.parametrize("scan", [False, True])
def test_drawn_check_boxes_say_whether_they_are_ticked(tmp_path, scan):
    pdf = Pdf(tmp_path / "a.pdf", (420, 200))
    for y, text in ((60, "Heating is included"), (90, "Pets are allowed"), (120, "DOOR BOLTED")):
        pdf.rectangle((60, y - 10, 71, y + 1))
        pdf.text(text, 78, y, 11, SANS)
    pdf.line(61, 81, 70, 90)
    pdf.line(61, 90, 70, 81)
    path = saved(scanned(pdf.save()), tmp_path / "a.png") if scan else pdf.save()
    assert sentences(indexer.extract(path, lang="eng")) == [
        "☐ Heating is included",
        "☒ Pets are allowed",
        "☐ DOOR BOLTED",
    ]


def test_a_colon_in_prose_takes_nothing_from_the_next_column(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    end = pdf.paragraph(ENGLISH, 60, 100, 220)
    pdf.text("They are these:", 60, end)
    pdf.paragraph(f"{MORE_ENGLISH} {ENGLISH}", 300, 100, 220)
    texts = [paragraph["text"] for paragraph in indexer.extract(pdf.save())["paragraphs"]]
    assert texts[-1] == f"{MORE_ENGLISH} {ENGLISH}"


def test_colons_that_are_lined_up_belong_to_their_labels(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    pdf.lines(
        ["Vessel      : Tern", "Home port   : St. Ives", "Master      : Marsh"], font="Courier"
    )
    assert sentences(indexer.extract(pdf.save())) == [
        "Vessel : Tern",
        "Home port : St. Ives",
        "Master : Marsh",
    ]


def test_a_row_of_labels_does_not_pair_up(tmp_path):
    pdf = Pdf(tmp_path / "a.pdf")
    for y, row in ((100, ("Due date", "Terms")), (160, ("Name", "Role")), (220, ("City", "Area"))):
        pdf.text(row[0], 60, y)
        pdf.text(row[1], 170, y)
    assert "Due date Terms" not in sentences(indexer.extract(pdf.save()))


def test_accounts_whose_headings_end_in_a_colon_stay_a_table(tmp_path):
    pdf, y = Pdf(tmp_path / "a.pdf"), 100
    groups = {
        "Operating activities:": ["Harbour dues", "Mooring fees", "Wages paid", "Fuel sold"],
        "Investing activities:": ["New pontoon", "Crane sold", "Dredger bought", "Shed roof"],
        "Financing activities:": ["Loan taken", "Loan repaid", "Interest paid", "Grant received"],
    }
    for x, year in ((330, "2023"), (400, "2024")):
        pdf.text(year, x, y, 10, "Helvetica-Bold")
    for heading, items in groups.items():
        pdf.text(heading, 60, y := y + 13, 10, SANS)
        for item in items:
            pdf.text(item, 68, y := y + 13, 10, SANS)
            for x in (330, 400):
                pdf.text(f"{x + y}", x, y, 10, SANS)
    (table,) = indexer.extract(pdf.save())["tables"]
    assert {"Harbour dues", "456", "Grant received"} <= {cell["text"] for cell in table["cells"]}
