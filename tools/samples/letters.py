"""Single pages: a skewed scan, and notices in Turkish and in Serbian."""

from __future__ import annotations

import io
from pathlib import Path
from typing import IO

import numpy as np
import pypdfium2
from PIL import Image, ImageFilter
from reportlab.lib.pagesizes import A5
from reportlab.platypus import Flowable, Paragraph, SimpleDocTemplate

from tools.samples.typesetting import BODY, CAPTION, HEADING, table

_SCAN_DPI = 200
_SKEW_DEGREES = 2.2


def write_scanned_letter(path: Path) -> None:
    paragraphs = (
        "Harbour Office, North Quay<br/>25 November 2024",
        "To all boat owners,",
        "The sluice gate inspection will take place on Thursday 12 December, between the morning "
        "and the evening tide. The inner harbour will be drained for about six hours, and every "
        "boat must be moved to the outer moorings by the night before.",
        "Last week's flood left timber and wire along the salt marsh path. Please walk there "
        "with care.",
        "Mooring fees for the coming year are unchanged. They are due on 31 January, and should "
        "be paid with the reference HM-4471.",
        "Yours faithfully,<br/>The Harbour Master",
    )
    write_scan(path, "Closure of the Inner Harbour", [Paragraph(each, BODY) for each in paragraphs])


def write_scan(file: Path | IO[bytes], title: str, story: list[Flowable]) -> None:
    pdf = io.BytesIO()
    _write(pdf, title, story)
    page = pypdfium2.PdfDocument(pdf.getvalue())[0].render(_SCAN_DPI / 72, grayscale=True).to_pil()
    page = page.rotate(_SKEW_DEGREES, Image.Resampling.BICUBIC, fillcolor=255)
    grey = np.asarray(page.filter(ImageFilter.GaussianBlur(0.6))) * 0.86 + 20
    grey += np.random.default_rng(1).normal(0, 2.5, grey.shape)
    levels = (np.clip(grey, 0, 255) / 16).round() * 16  # few greys keep the file small
    Image.fromarray(levels.clip(0, 255).astype(np.uint8)).save(
        file, "PNG", dpi=(_SCAN_DPI,) * 2, optimize=True
    )


def write_turkish(path: Path) -> None:
    paragraphs = (
        "Irmak üzerindeki eski köprünün bakım çalışmaları 3 Mart günü başlayacaktır. Çalışmalar "
        "süresince köprü araç trafiğine kapalı, yayalara ise açık olacaktır.",
        "İlkbahar taşkınlarında zarar gören ayaklar güçlendirilecek ve korkuluklar yenilenecektir. "
        "Sürücülerin kuzeydeki çevre yolunu kullanmaları rica olunur.",
    )
    rows = [
        ("İş", "Süre (gün)", "Bedel (TL)"),
        ("Ayakların güçlendirilmesi", "40", "1.250.000"),
        ("Korkulukların yenilenmesi", "12", "310.000"),
        ("Işıklandırma", "6", "95.500"),
    ]
    caption = Paragraph("Tablo 1. Köprü bakım işlerinin süresi ve bedeli.", CAPTION)
    story = [*(Paragraph(each, BODY) for each in paragraphs), caption, table(rows, (150, 70, 80))]
    _write(str(path), "Köprü Bakımı Hakkında Duyuru", story)


def write_serbian(path: Path) -> None:
    paragraphs = (
        "Водостај реке је током ноћи порастао за четрдесет центиметара. Очекује се да ће талас "
        "проћи кроз град у четвртак, после чега ће вода полако опадати.",
        "Насипи су прегледани и на њима нису уочена оштећења. Грађани се моле да не паркирају "
        "возила на кеју и да чамце вежу дужим ужетом.",
    )
    rows = [
        ("Мерно место", "Јуче", "Данас"),
        ("Стари мост", "412", "455"),
        ("Пристаниште", "398", "437"),
        ("Ушће", "371", "409"),
    ]
    caption = Paragraph("Табела 1. Водостај по мерним местима, у центиметрима.", CAPTION)
    story = [*(Paragraph(each, BODY) for each in paragraphs), caption, table(rows, (150, 70, 80))]
    _write(str(path), "Обавештење о водостају", story)


def _write(file: str | IO[bytes], title: str, story: list[Flowable]) -> None:
    document = SimpleDocTemplate(file, pagesize=A5, title=title, author="", initialFontName="Serif")
    document.leftMargin = document.rightMargin = document.topMargin = 50
    document.build([Paragraph(title, HEADING), *story])
