"""Invoices and receipts in the layouts and languages that people get."""

import pytest
from PIL import Image

from indexer import extract
from indexer.model.document import FACT_NAMES
from indexer.model.geometry import Box
from tests.indexer.facts.pages import facts_of, printed
from tests.indexer.printing import ENGLISH, saved, scanned, wrapped
from tests.indexer.results import box_of

WINDOW = """
Seilerei Nordwind GmbH · Kaistraße 4 · 24103 Kiel

Werft Brandung AG|Kundennummer: 88120
Am Deich 17|Bestelldatum: 02.02.2024
27568 Bremerhaven|Lieferdatum: 09.02.2024
|Datum: 12.02.2024

*Rechnung Nr. 2024-0117

Sehr geehrte Damen und Herren,
wir berechnen Ihnen zu Ihrer Bestellung Nr. 5531 vom 02.02.2024:

Pos.|Artikel|Menge|Preis|Gesamt
1|Ankerleine|4|250,00|1.000,00
2|Fender|2|75,50|151,00
||Summe|1.151,00 €
||zzgl. 19 % MwSt.|218,69 €
||Summe|1.369,69 €

Zahlbar bis 13.03.2024, mit 2 % Skonto (1.342,30 €) bis 22.02.2024.
"""
LABELS_ABOVE = """
Tidewater Supply
410 Pier Road
Norfolk, VA 23510
Phone (757) 555-0142

|Gull Island Ferries Inc.
|9 Landing Street
|Hampton, VA 23669

*Invoice INV/2023/03/0008

Invoice Date:|Due Date:|Reference:
03/04/2023|04/03/2023|PO-5512

Description|Quantity|Unit Price|Amount
Bilge pump|2|640.00|$ 1,280.00
||Subtotal|$ 1,280.00
||Tax 6%|$ 76.80
||Total|$ 1,356.80
||Paid on 03/06/2023|$ 500.00
||Amount Due|$ 856.80
"""
FRENCH = """
Voilerie du Phare|Client
12 quai des Brumes|Régates Océanes SAS
29200 Brest|3 rue du Port
SIRET 123 456 789 00012|56100 Lorient

Facture n°562044 du 1er juillet 2015
Date limite de paiement : 31/07/2015

Désignation|Qté|Montant HT
Grand-voile|1|2 400,00

Total HT|TVA 20 %|Total TTC
2 400,00 €|480,00 €|2 880,00 €
"""
CREDIT_NOTE = """
Lieferant:|Kunde:
Takelwerk Ost KG|Reederei Sund GmbH
Mole 2|Hafenweg 9
18439 Stralsund|18055 Rostock

*Gutschrift 7702 vom 5. März 2021

Bezug: Rechnung Nr. 6410, Rechnungsdatum 11.01.2021

Nettobetrag|-100,00 EUR
Umsatzsteuer 19 %|-19,00 EUR
Gesamtbetrag|-119,00 EUR
"""
IN_THE_FOOTER = """
*INVOICE|# 0042

Bill To:|Date: Jan 5th, 2022
Skerry Light Trust Ltd|Payment Terms: 30 days
Ness Road|Due Date: Feb 4th, 2022
Lerwick ZE1 0AA

Item|Quantity|Rate|Amount
Lens cleaning|3|£40.00|£120.00
||Total:|£120.00
~
Prism Optics Ltd, 5 Mill Lane, Leith EH6 6QA
"""
TWO_PAGES = f"""
Rederij De Meeuw B.V.|FACTUUR
Havenkade 3
1013 AA Amsterdam
KvK 12345678

Factuurnummer|Factuurdatum|Vervaldatum
VF1005193|8-9-2022|22-9-2022

Overtocht|1|€ 41,32
---
Subtotaal|€ 41,32
BTW 21%|€ 8,68
Factuur totaal|€ 50,00
---
{chr(10).join(wrapped(ENGLISH, 400))}
"""
CZECH = """
*Faktura - daňový doklad č. 20190031

Dodavatel:|Odběratel:
Lanárna Vltava s.r.o.|Přívoz Podolí a.s.
Říční 8|Podolské nábřeží 3
118 00 Praha|147 00 Praha

Datum splatnosti:|28. 3. 2019
Datum vystavení:|14. 3. 2019

Základ|DPH 21 %|Celkem
10 000,00|2 100,00|12 100,00
Celkem k úhradě|12 100,00 Kč
"""
RUSSIAN = """
Счет на оплату № 318 от 17 апреля 2020 г.

Поставщик: ООО «Северный канат»
Покупатель: АО «Речной порт»

1|Канат|2|15 000,00
|Итого:|15 000,00
|В том числе НДС:|2 500,00
|Всего к оплате:|15 000,00 руб.
"""
WHOLE_RUPEES = """
*Payment Receipt
Backwater Stays Pvt Ltd
7 Jetty Road, Kochi 682001
GSTIN 32ABCDE1234F1Z5

Date: 31/12/2017|Booking ID: IBZY2087
Check In|29/12/2017
Room Charges|Rs 1,20,000
Grand Total|Rs 1,20,000
"""
TILL = """
*HARBOUR DELI
14 Quay Street
Falmouth TR11 3HH
Tel 01326 555012

Crab sandwich|6.50
Tea 2 @ 1.80|3.60
Total items|3
TOTAL|£10.10
CASH|£20.00
CHANGE|£9.90

07/06/19 12:41|Till 2
Thank you
"""
ROUNDED = """
thanks to the crew
KEDAI KOPI JETI
SELAT MAJU SDN BHD (123456-X)
NO 3, JALAN PELABUHAN 2
42000 KLANG, SELANGOR

Receipt No: CS-20931
02/03/2018 08:15
Nasi lemak|12.10
Total Excl. GST|12.10
GST 6%|0.73
Total Incl. GST|12.83
Rounding|0.02
Total|RM 12.85
Cash|50.00
Change|37.15
"""
ROLL = (226, 400)


def facts(*values):
    named = zip(FACT_NAMES, values, strict=True)
    return {name: value for name, value in named if value}


BILLS = {
    WINDOW: facts("2024-02-12", "Seilerei Nordwind GmbH", "2024-0117", "1369.69", "EUR"),
    LABELS_ABOVE: facts("2023-03-04", "Tidewater Supply", "INV/2023/03/0008", "1356.80", "USD"),
    FRENCH: facts("2015-07-01", "Voilerie du Phare", "562044", "2880.00", "EUR"),
    CREDIT_NOTE: facts("2021-03-05", "Takelwerk Ost KG", "7702", "-119.00", "EUR"),
    IN_THE_FOOTER: facts("2022-01-05", "Prism Optics Ltd", "0042", "120.00", "GBP"),
    TWO_PAGES: facts("2022-09-08", "Rederij De Meeuw B.V.", "VF1005193", "50.00", "EUR"),
    CZECH: facts("2019-03-14", "Lanárna Vltava s.r.o.", "20190031", "12100.00", "CZK"),
    RUSSIAN: facts("2020-04-17", "ООО «Северный канат»", "318", "15000.00", "RUB"),
    WHOLE_RUPEES: facts("2017-12-31", "Backwater Stays Pvt Ltd", "IBZY2087", "120000.00", "INR"),
}
RECEIPTS = {
    TILL: facts("2019-06-07", "HARBOUR DELI", None, "10.10", "GBP"),
    ROUNDED: facts("2018-03-02", "SELAT MAJU SDN BHD", "CS-20931", "12.85", "MYR"),
}


def without_title(found):
    return {name: value for name, value in found.items() if name != "title"}


@pytest.mark.parametrize("sketch", BILLS, ids=lambda sketch: BILLS[sketch]["issuer"])
def test_an_invoice(tmp_path, sketch):
    assert without_title(facts_of(printed(tmp_path / "a.pdf", sketch))) == BILLS[sketch]


@pytest.mark.parametrize("sketch", RECEIPTS, ids=lambda sketch: RECEIPTS[sketch]["issuer"])
def test_a_till_receipt_and_its_scan(tmp_path, sketch):
    path = printed(tmp_path / "a.pdf", sketch, ROLL, 9)
    assert without_title(facts_of(path)) == RECEIPTS[sketch]
    scan = saved(scanned(path, 250, skew=2), tmp_path / "a.png", 250)
    assert without_title(facts_of(scan, lang="eng")) == RECEIPTS[sketch]


def test_a_scan_on_its_side(tmp_path):
    image = scanned(printed(tmp_path / "a.pdf", WINDOW)).transpose(Image.Transpose.ROTATE_90)
    assert without_title(facts_of(saved(image, tmp_path / "a.png"))) == BILLS[WINDOW]


def test_the_title_names_the_kind_the_number_and_the_issuer(tmp_path):
    found = facts_of(printed(tmp_path / "a.pdf", WINDOW))
    assert found["title"] == "Rechnung 2024-0117, Seilerei Nordwind GmbH"
    assert facts_of(printed(tmp_path / "b.pdf", TILL, ROLL, 9))["title"] == "Receipt, HARBOUR DELI"


def test_each_fact_has_the_place_where_it_is_printed(tmp_path):
    found = extract(printed(tmp_path / "a.pdf", FRENCH), words=True)
    assert set(found["fact_boxes"]) == set(found["facts"])
    assert Box(*found["fact_boxes"]["date"]["box"]).holds_center_of(box_of(found, "juillet"))
    assert not Box(*found["fact_boxes"]["date"]["box"]).holds_center_of(box_of(found, "Facture"))


def test_sums_decide_between_totals_that_are_labelled_alike(tmp_path):
    misprinted = WINDOW.replace("Zahlbar", "||Summe|9.999,00 €\nZahlbar")
    assert facts_of(printed(tmp_path / "a.pdf", misprinted))["total"] == "1369.69"


def test_cash_less_change_is_the_total_where_its_label_is_lost(tmp_path):
    assert (
        facts_of(printed(tmp_path / "a.pdf", TILL.replace("TOTAL", ""), ROLL, 9))["total"]
        == "10.10"
    )


def test_cash_is_never_taken_for_a_total_that_is_not_printed(tmp_path):
    sketch = TILL.replace("TOTAL|£10.10\n", "")
    assert "total" not in facts_of(printed(tmp_path / "a.pdf", sketch, ROLL, 9))


def test_a_dollar_of_no_country_is_no_currency(tmp_path):
    sketch = "*Invoice 77\n\nRope|$5.00\nTotal|$5.00"
    assert without_title(facts_of(printed(tmp_path / "a.pdf", sketch))) == {
        "number": "77",
        "total": "5.00",
    }


@pytest.mark.parametrize(
    ("amount", "total"),
    [("JPY 12,800", "12800"), ("KWD 12.800", "12.800"), ("CHF 1'280.–", "1280.00")],
)
def test_a_total_has_its_currency_s_decimals(tmp_path, amount, total):
    found = facts_of(printed(tmp_path / "a.pdf", f"*Invoice 77\n\nTotal|{amount}"))
    assert (found["total"], found["currency"]) == (total, amount[:3])


def test_two_firms_with_nothing_to_tell_them_apart_give_no_issuer(tmp_path):
    sketch = "*Invoice 77\n\nAlder Ltd|Birch Ltd\n1 Mill Road|2 Ford Road\n\nTotal|£5.00"
    assert "issuer" not in facts_of(printed(tmp_path / "a.pdf", sketch))


@pytest.mark.parametrize("heading", ["Annual accounts", "Invoice financing in small harbours"])
def test_a_report_with_totals_has_none(tmp_path, heading):
    prose = "\n".join(wrapped(ENGLISH, 400))
    rows = "Cash|$120.50\nTax|$20.00\nChange|$4.25\nTotal|$140.50"
    found = facts_of(printed(tmp_path / "a.pdf", f"*{heading}\n\n{prose}\n\n{rows}"))
    assert found == {"title": heading}


def test_an_invoice_in_a_word_file_or_a_sheet(tmp_path):
    import docx
    import openpyxl

    rows = [["Invoice no.", "A-19"], ["Invoice date", "3 May 2021"], ["Total", "£48.00"]]
    word = docx.Document()
    word.add_paragraph("Supplier: Mooring Works Ltd")
    table = word.add_table(0, 2)
    book = openpyxl.Workbook()
    book.active.append(["Supplier:", "Mooring Works Ltd"])
    for row in rows:
        book.active.append(row)
        for cell, text in zip(table.add_row().cells, row, strict=True):
            cell.text = text
    word.save(tmp_path / "a.docx")
    book.save(tmp_path / "a.xlsx")
    for name in ("a.docx", "a.xlsx"):
        found = without_title(facts_of(tmp_path / name))
        assert found == facts("2021-05-03", "Mooring Works Ltd", "A-19", "48.00", "GBP"), name


def test_the_dateline_comes_before_the_time_of_printing(tmp_path):
    sketch = WINDOW.replace("|Datum: 12", "|Kiel, den|12") + "\n" * 26 + "Datum: 10.02.2024 04:59"
    assert facts_of(printed(tmp_path / "a.pdf", sketch))["date"] == "2024-02-12"


def test_what_a_machine_accepted_is_no_total_and_a_cash_sale_no_issuer(tmp_path):
    sketch = "Cash Sale\n" + TILL.strip().replace("CASH", "Accepted total")
    assert without_title(facts_of(printed(tmp_path / "a.pdf", sketch, ROLL, 9))) == RECEIPTS[TILL]
