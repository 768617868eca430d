"""A report in two columns, with charts, tables and a running head."""

from __future__ import annotations

from pathlib import Path

from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    Flowable,
    Frame,
    FrameBreak,
    KeepTogether,
    NextPageTemplate,
    PageTemplate,
    Paragraph,
)

from tools.samples import charts
from tools.samples.typesetting import BODY, CAPTION, HEADING, TITLE, table

NAME = "Tides and Floods in the Wendle Estuary"
_MARGIN, _GUTTER, _TITLE_HEIGHT = 50, 20, 56

_TEXT = """
# 1 Summary
The estuary had its wettest winter since the gauges were installed. Water rose above the warning \
level on eleven tides, against four in the year before, and the storm of 18 November brought the \
highest peak on record. No house was flooded, but the coast road was closed for two days.
The restored salt marsh took most of the force out of the November flood. Behind it the sea wall \
stayed dry, while the unprotected wall at the ferry slip lost forty metres of its facing.
# 2 Water levels
Five gauges record the level every ten minutes. Each was checked against a staff in March and \
again in September, and none had drifted by more than a centimetre. Figure 1 shows how closely \
the two years agree in summer, and how far they part in the autumn.
[high water]
The rise was not the same everywhere. The channel narrows above the railway bridge, so that a \
surge which is modest at the mouth can stand half a metre higher at the mill. Table 1 gives the \
highest level at each gauge.
[peaks]
# 3 The salt marsh
Sixty hectares of grazing were opened to the tide eight years ago. Glasswort arrived in the first \
summer and sea aster in the third, and the ground has since risen by about two centimetres a year \
as the plants trap silt. Redshank now nest along the whole of the upper edge.
During the storm, pressure sensors measured the waves along two lines that run towards the wall, \
one over bare mud and one through the vegetation. Over mud the waves lost less than a quarter of \
their height. In the marsh they lost four fifths, as Figure 2 shows.
[waves]
These measurements come from a single storm, and a deeper flood would drown the plants and weaken \
their effect. The marsh is also young, and nobody yet knows how its creeks will settle, or whether \
its edge will hold against a run of hard winters. Even so, the readings suggest that a wall \
with a hundred metres of healthy marsh in front \
of it could be built about a metre lower than one that faces open water, and that the saving \
would pay for the land within fifteen years. The sensors will stay in place for two more winters.
# 4 Works and costs
Repairs took more of the budget than was planned, and the dredging of the inner harbour was put \
off until spring. The old sluice at the mill jammed twice and had to be wound open by hand. \
Table 2 sets the cost of each work against its estimate.
[costs]
The ferry slip was repaired under order WE-2024/117. Its new facing is of open stone rather than \
concrete, which costs a little more but throws back less of each wave.
# 5 Next year
A second field of thirty hectares will be opened to the tide in April. The warning level at the \
mill will be lowered by twenty centimetres, so that residents have about an hour more to move \
their cars, and the gauge there will get a battery that outlasts a three-day power cut.
Readings from all five gauges are free to use. Write to gauges@wendle.example for a copy.
"""


def write_report(path: Path) -> None:
    first = [_frame(_MARGIN, A4[0] - 2 * _MARGIN, A4[1] - 70 - _TITLE_HEIGHT, _TITLE_HEIGHT)]
    templates = [
        PageTemplate("first", first + _columns(A4[1] - 140 - _TITLE_HEIGHT), onPage=_furniture),
        PageTemplate("later", _columns(A4[1] - 140), onPage=_furniture),
    ]
    story: list[Flowable] = [NextPageTemplate("later"), Paragraph(NAME, TITLE), FrameBreak()]
    floats = _floats()
    for line in _TEXT.strip().splitlines():
        if line in floats:
            story.append(KeepTogether(floats[line]))
        else:
            story.append(Paragraph(line.removeprefix("# "), HEADING if line[0] == "#" else BODY))
    document = BaseDocTemplate(
        str(path), pagesize=A4, title=NAME, author="", initialFontName="Serif"
    )
    document.addPageTemplates(templates)
    document.build(story)


def _floats() -> dict[str, list[Flowable]]:
    peaks = [
        ("Gauge", "Peak 2023", "Peak 2024", "Warnings"),
        ("Outer Bar", "4.62", "5.05", "3"),
        ("Ferry Slip", "4.78", "5.27", "7"),
        ("North Quay", "4.90", "5.41", "9"),
        ("Railway Bridge", "5.02", "5.48", "9"),
        ("Tide Mill", "5.11", "5.63", "11"),
    ]
    costs = [
        ("Work", "Estimate", "Spent"),
        ("Sea wall repairs", "120,000", "184,300"),
        ("Salt marsh planting", "45,000", "41,750"),
        ("Salt marsh sensors", "12,000", "12,480"),
        ("Sluice maintenance", "18,000", "26,900"),
        ("Harbour dredging", "95,000", "8,200"),
    ]
    captions = [
        Paragraph(text, CAPTION)
        for text in (
            "Figure 1. Monthly high water at North Quay in 2023 and 2024.",
            "Table 1. Highest water level at each gauge, in metres.",
            "Figure 2. Wave height over mudflat and salt marsh during the November flood, "
            "by distance from the seaward edge.",
            "Table 2. Cost of flood defences in 2024, in pounds.",
        )
    ]
    return {
        "[high water]": [charts.high_water(), captions[0]],
        "[peaks]": [captions[1], table(peaks, (72, 56, 56, 52))],
        "[waves]": [charts.wave_heights(), captions[2]],
        "[costs]": [captions[3], table(costs, (116, 60, 60))],
    }


def _columns(height: float) -> list[Frame]:
    width = (A4[0] - 2 * _MARGIN - _GUTTER) / 2
    return [_frame(_MARGIN + index * (width + _GUTTER), width, 70, height) for index in (0, 1)]


def _frame(left: float, width: float, bottom: float, height: float) -> Frame:
    return Frame(left, bottom, width, height, leftPadding=0, rightPadding=0)


def _furniture(canvas: Canvas, document: BaseDocTemplate) -> None:
    canvas.setFont("Sans", 8)
    canvas.drawString(_MARGIN, A4[1] - 40, "Wendle Estuary Conservancy · Annual review 2024")
    canvas.drawRightString(A4[0] - _MARGIN, 36, str(canvas.getPageNumber()))
