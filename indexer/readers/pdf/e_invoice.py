"""The facts in an e-invoice's XML: Factur-X, ZUGFeRD 1 and 2, and XRechnung as CII or as UBL."""

from __future__ import annotations

from decimal import Decimal, InvalidOperation

from lxml import etree

from indexer.model.document import Fact, Facts
from indexer.readers.base import iso_date
from indexer.readers.zipped import Element, find, text_of
from indexer.text.currencies import as_amount

# The standards' own samples have under 100 kB. More is an invoice with pictures inside.
LARGEST_XML = 20 * 2**20
LONGEST_VALUE = 200

_CII = {
    "number": ["ExchangedDocument/ID"],
    "date": ["ExchangedDocument/IssueDateTime/DateTimeString"],
    "issuer": ["SupplyChainTradeTransaction/ApplicableHeaderTradeAgreement/SellerTradeParty/Name"],
    "currency": ["SupplyChainTradeTransaction/ApplicableHeaderTradeSettlement/InvoiceCurrencyCode"],
    "total": [
        "SupplyChainTradeTransaction/ApplicableHeaderTradeSettlement/"
        "SpecifiedTradeSettlementHeaderMonetarySummation/GrandTotalAmount"
    ],
}
_AGREEMENT = "SpecifiedSupplyChainTradeTransaction/ApplicableSupplyChainTradeAgreement"
_SETTLEMENT = "SpecifiedSupplyChainTradeTransaction/ApplicableSupplyChainTradeSettlement"
_ZUGFERD_1 = {
    "number": ["HeaderExchangedDocument/ID"],
    "date": ["HeaderExchangedDocument/IssueDateTime"],
    "issuer": [f"{_AGREEMENT}/SellerTradeParty/Name"],
    "currency": [f"{_SETTLEMENT}/InvoiceCurrencyCode"],
    "total": [f"{_SETTLEMENT}/SpecifiedTradeSettlementMonetarySummation/GrandTotalAmount"],
}
_SUPPLIER = "AccountingSupplierParty/Party"
_UBL = {
    "number": ["ID"],
    "date": ["IssueDate"],
    "issuer": [f"{_SUPPLIER}/PartyLegalEntity/RegistrationName", f"{_SUPPLIER}/PartyName/Name"],
    "currency": ["DocumentCurrencyCode"],
    "total": ["LegalMonetaryTotal/TaxInclusiveAmount", "LegalMonetaryTotal/PayableAmount"],
}
# By the root's name. ZUGFeRD's release candidate called it Invoice, as UBL does.
_SYNTAXES = {
    "CrossIndustryInvoice": [_CII],
    "CrossIndustryDocument": [_ZUGFERD_1],
    "Invoice": [_UBL, _ZUGFERD_1],
    "CreditNote": [_UBL],
}


def stated_facts(xml: bytes) -> Facts | None:
    """None for anything but an invoice. A value that is malformed is left out."""
    try:
        root = etree.fromstring(xml.lstrip(b" \r\n\t"), etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError:
        return None
    for paths in _SYNTAXES.get(root.tag.rpartition("}")[2], ()):
        values = {name: _value(root, each) for name, each in paths.items()}
        if values["number"]:
            code = (values["currency"] or "").upper()
            values["currency"] = code if len(code) == 3 and code.isalpha() else None
            values["date"] = iso_date((values["date"] or "").replace("-", ""))
            values["total"] = _total(values["total"] or "", values["currency"])
            return Facts(**{name: Fact(value) for name, value in values.items() if value})
    return None


def _value(root: Element, paths: list[str]) -> str | None:
    texts = (" ".join(text_of(find(root, path)).split()) for path in paths)
    return next((each for each in texts if 0 < len(each) <= LONGEST_VALUE), None)


def _total(text: str, currency: str | None) -> str | None:
    try:
        return as_amount(Decimal(text), currency) if Decimal(text).is_finite() else None
    except InvalidOperation:
        return None
