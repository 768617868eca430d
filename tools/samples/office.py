"""A spreadsheet, and a mail with a scan attached."""

from __future__ import annotations

import datetime
import io
from email.message import EmailMessage
from pathlib import Path

import xlsxwriter
from reportlab.platypus import Paragraph

from tools.samples.letters import write_scan
from tools.samples.typesetting import BODY

_MOORINGS = (
    ("A1", "Kittiwake", "Trawler", 14.2, 1180, datetime.date(2025, 1, 8), 0.0),
    ("A2", "Sea Lavender", "Ketch", 11.6, 960, datetime.date(2025, 1, 14), 0.1),
    ("B1", "Dunlin", "Pilot launch", 9.8, 810, datetime.date(2025, 1, 3), 0.5),
    ("B2", "Grey Plover", "Dredger", 22.5, 1870, datetime.date(2025, 1, 10), 0.0),
    ("C1", "Turnstone", "Sloop", 7.4, 615, datetime.date(2025, 1, 13), 0.1),
)
_REPAIRS = (("Pontoon hinges", "North Quay", 2400), ("Ladder rungs", "Fuel berth", 380))


def write_spreadsheet(path: Path) -> None:
    with xlsxwriter.Workbook(path) as book:
        book.set_properties({"created": datetime.datetime(2025, 1, 15)})
        bold = book.add_format({"bold": True})
        codes = ("General", "General", "General", "0.0", "£#,##0", "d mmm yyyy", "0%")
        formats = [book.add_format({"num_format": code}) for code in codes]
        sheet = book.add_worksheet("Moorings")
        sheet.write("A1", "Berths let for 2025", bold)
        for col, name in enumerate(("Berth", "Boat", "Kind", "Length (m)")):
            sheet.merge_range(2, col, 3, col, name, bold)
        sheet.merge_range("E3:G3", "Fee", bold)
        sheet.write_row("E4", ("Amount", "Paid on", "Rebate"), bold)
        for row, values in enumerate(_MOORINGS, 4):
            for col, value in enumerate(values):
                sheet.write(row, col, value, formats[col])
        sheet.set_column("A:G", 14)
        sheet = book.add_worksheet("Repairs")
        sheet.write_row("A1", ("Work", "Place", "Estimate"), bold)
        for row, (work, place, estimate) in enumerate(_REPAIRS, 1):
            sheet.write_row(row, 0, (work, place))
            sheet.write(row, 2, estimate, formats[4])
        sheet.set_column("A:C", 18)


def write_mail(path: Path) -> None:
    paragraphs = (
        "Chandlery, South Quay<br/>13 January 2025",
        "We have delivered six pontoon hinges and forty metres of galvanised chain to the Harbour "
        "Office. The remaining fenders will follow in February.",
    )
    write_scan(scan := io.BytesIO(), "Delivery Note", [Paragraph(p, BODY) for p in paragraphs])
    mail = EmailMessage()
    mail["From"] = "Chandlery <orders@chandlery.example>"
    mail["To"] = "Harbour Office <office@harbour.example>"
    mail["Subject"] = "Re: Hinges for the pontoon"
    mail["Date"] = "Mon, 13 Jan 2025 09:30:00 +0000"
    mail["Message-ID"] = "<delivery-note@chandlery.example>"
    mail.set_content(
        "The hinges went out with this morning's van. A scan of the delivery note\n"
        "is attached.\n\n"
        "On 9 January 2025, Harbour Office wrote:\n"
        "> Can you send the hinges before the spring tides?\n"
    )
    mail.add_attachment(scan.getvalue(), "image", "png", filename="delivery-note.png")
    mail.set_boundary("sample")  # the same bytes at every run
    path.write_bytes(mail.as_bytes())
