import pypdfium2 as pdfium
import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer import extract
from indexer.readers.pdf.e_invoice import stated_facts
from tests.indexer.facts.pages import facts_of, printed

PAGE = "*Invoice 77\n\nDate: 3 May 2021\n\nTotal|€ 99.00"
CII = """<r:CrossIndustryInvoice xmlns:r="urn:cii" xmlns="urn:entities">
<r:ExchangedDocument><ID>77</ID><IssueDateTime><DateTimeString format="102">20210504
</DateTimeString></IssueDateTime></r:ExchangedDocument><r:SupplyChainTradeTransaction>
<ApplicableHeaderTradeAgreement><BuyerTradeParty><Name>Käufer AG</Name></BuyerTradeParty>
<SellerTradeParty><Name>Tauwerk Süd</Name></SellerTradeParty></ApplicableHeaderTradeAgreement>
<ApplicableHeaderTradeSettlement><InvoiceCurrencyCode>EUR</InvoiceCurrencyCode>
<SpecifiedTradeSettlementHeaderMonetarySummation><GrandTotalAmount>119</GrandTotalAmount>
</SpecifiedTradeSettlementHeaderMonetarySummation></ApplicableHeaderTradeSettlement>
</r:SupplyChainTradeTransaction></r:CrossIndustryInvoice>"""
ZUGFERD_1 = (
    CII.replace("IndustryInvoice", "IndustryDocument")
    .replace("r:Exchanged", "r:HeaderExchanged")
    .replace("r:SupplyChain", "r:SpecifiedSupplyChain")
    .replace("ApplicableHeader", "ApplicableSupplyChain")
    .replace("SettlementHeader", "Settlement")
)
UBL = """<Invoice xmlns="urn:ubl"><ID>77</ID><IssueDate>2021-05-04</IssueDate>
<DocumentCurrencyCode>EUR</DocumentCurrencyCode><AccountingSupplierParty><Party><PartyName>
<Name>Tauwerk Süd</Name></PartyName></Party></AccountingSupplierParty><LegalMonetaryTotal>
<TaxInclusiveAmount>119.0</TaxInclusiveAmount><PayableAmount>19.00</PayableAmount>
</LegalMonetaryTotal></Invoice>"""
STATED = {
    "date": "2021-05-04",
    "issuer": "Tauwerk Süd",
    "number": "77",
    "total": "119.00",
    "currency": "EUR",
}


def with_xml(tmp_path, data, page=PAGE):
    with pdfium.PdfDocument(printed(tmp_path / "page.pdf", page)) as pdf:
        pdf.new_attachment("a-note.xml").set_data(b"<note/>")
        pdf.new_attachment("factur-x.xml").set_data(data)
        pdf.save(tmp_path / "a.pdf")
    return tmp_path / "a.pdf"


@pytest.mark.parametrize("xml", [CII, ZUGFERD_1, UBL], ids=["CII", "ZUGFeRD 1", "UBL"])
def test_the_xml_is_believed_before_the_page(tmp_path, xml):
    found = extract(with_xml(tmp_path, xml.encode()))
    assert (found["facts"], found["title"]) == (STATED, "Invoice 77, Tauwerk Süd")
    assert set(found["fact_boxes"]) == {"number", "currency"}  # the rest is not what is printed


def test_a_page_that_says_nothing_needs_only_the_xml(tmp_path):
    assert extract(with_xml(tmp_path, UBL.encode(), "See the attachment."))["facts"] == STATED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "iso-8859-1"])
def test_any_encoding(encoding):
    declared = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>{UBL}'
    assert stated_facts(declared.encode(encoding)).issuer.value == "Tauwerk Süd"


def test_what_is_damaged_leaves_it_to_the_page(tmp_path):
    assert facts_of(with_xml(tmp_path, UBL.encode()[:-30]))["total"] == "99.00"
    assert facts_of(with_xml(tmp_path, UBL.replace("119.0", "NaN").encode()))["total"] == "99.00"


@given(st.text(st.characters(categories=["L", "N", "Pd"]) | st.sampled_from(".,eE+ "), max_size=12))
def test_any_value_gives_a_sound_fact_or_none(text):
    facts = stated_facts(UBL.replace("119.0", text).replace("2021-05-04", text).encode())
    assert facts.number.value == "77"
    assert facts.total is None or facts.total.value.lstrip("-").replace(".", "").isdecimal()
