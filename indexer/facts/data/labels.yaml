# The words that facts are printed beside, by language. `Label` in labels.py explains each key.
# Case, accents and punctuation do not count. A star stands for the rest of a compound word.
# Names of documents are spelt as a title should show them. The longest match wins.
en:
  invoice: Invoice, Credit note, Credit memo, Debit note, Proforma invoice, Fee note
  receipt: Receipt, Cash bill, Cash sale, Cash sales, Bill, Sales slip, Guest check
  invoice_number: >-
    inv no, inv number, inv #, invoice id, invoice ref, invoice reference
  document_number: >-
    document no, document number, doc no, doc #, rcpt no, rcpt #, slip no, check #, check no, trans
    no, transaction no, transaction id, trx no, ticket no, booking id
  own_reference: our ref, our reference, reference no, ref no, file no, case no, ref, reference
  number: >-
    no, number, num, nr, #
  issue_date: >-
    invoice date, inv date, date of invoice, issue date, date of issue, date issued, issued, issued
    on, bill date, billing date, statement date, document date, receipt date, tax point, tax date,
    transaction date, credit note date, published, published online, first published, publication
    date, date of publication, available online, release date, date of report, report date
  date: date, dated, date time, dt
  other_date: >-
    due, delivery, delivered, shipment, shipping, ship, shipped, order, ordered, birth, born, dob,
    period, valid, until, expiry, expires, expiration, exp, start, end, from, since, received,
    accepted, revised, submitted, accessed, retrieved, downloaded, check in, check out, arrival,
    departure, effective, payment, pay by, paid, before, next, previous, last, service, deadline,
    supply, updated
  other_reference: >-
    customer, client, order, po, account, your, vat, gst, reg,
    registration, tel, phone, fax, page
  total: total, totals, net total, nett total, net amount, nett, ttl, sum
  gross: >-
    grand total, invoice total, invoice amount, total invoice, gross total, total gross, gross
    amount
  inclusive: incl, inc, including, inclusive, included, with, after
  net: >-
    subtotal, sub total, sub ttl, excl, ex, excluding, excluded, exclusive, before tax, before vat,
    without, taxable, untaxed, total net
  tax: tax, taxes, vat, gst, hst, pst, sst, cgst, sgst, igst
  due: amount due, total due, balance due, payable, to pay, amount to be paid, please pay, due now
  tendered: >-
    cash, tendered, tender, accepted, paid, payment, received, visa, mastercard, master, amex, card, debit,
    credit card
  change: change, change due, cash back
  rounding: rounding, rounded, round, rnd, round off
  not_total: >-
    qty, quantity, items, item, discount, disc, saving, savings, saved, points, weight, hours,
    deposit, shipping, freight, tip, previous, carried forward, brought forward, price
  seller: >-
    from, seller, supplier, vendor, sold by, issued by, bill from, billed by, service provider,
    merchant, payable to, pay to, remit to, invoice from
  buyer: >-
    to, bill to, billed to, bill to address, invoice to, sold to, ship to, deliver to, customer,
    client, buyer, billing address, shipping address, delivery address, invoice address, attn,
    recipient, guest name, customer name
  cited: >-
    original, previous, preceding, related, corrected, corrects, replaces, cancels, against
  detail: name, trade name, address, details, information
  subject: subject, re, regarding, subj
  salutation: dear, gentlemen, to whom it may concern, ladies and gentlemen
  stamp: >-
    by hand, by courier, by email, by post, by fax, by registered post, by airmail, via email, via
    facsimile, hand delivered, confidential, private and confidential, private confidential,
    strictly confidential, privileged and confidential, personal, draft, copy, file copy, original,
    duplicate, received, paid, urgent, approved, void, sample, secret, top secret, unclassified, for
    immediate release, for internal use only, without prejudice, open access
  generic_heading: >-
    appendix, annex, section, chapter, part, executive summary,
    contents, table of contents, abstract, introduction, summary, background, preface, references,
    notes, key, disclaimers, article, original article, research article, review article, research,
    review, original research, original paper, research paper, case report, page, continued
  legal_form: >-
    ltd, limited, llc, llp, plc, inc, incorporated, corp, corporation, co ltd, pty, pvt, pte, l l c,
    l p
  trade: >-
    company, enterprise, enterprises, trading, restaurant, cafe, hotel, store, stores, mart, market,
    supermarket, pharmacy, bakery, hardware, shop, services, group, university, council, department,
    ministry, office, association, institute, clinic, hospital, school, agency
  address: >-
    street, st, road, rd, avenue, ave, lane, drive, boulevard, blvd, suite, floor, po box, p o box,
    way, square, lot, unit
  contact: >-
    tel, telephone, phone, fax, email, e mail, mobile, vat no, vat reg, vat number, gst no, gst id,
    gst reg, tax id, company no, co no, reg no, abn, gstin, ein
  bank: bank, iban, bic, swift, sort code
de:
  invoice: Rechnung, *rechnung, Gutschrift, *gutschrift, Rechnungskorrektur, Rechnungs-Korrektur
  receipt: Quittung, Kassenbon, Kassenbeleg, Kassenzettel, Bon, Beleg
  invoice_number: >-
    rechnungsnummer, rechnungsnr, rechnungs nr, rechnungs nummer, re nr, rg nr, rechn nr,
    gutschriftsnummer, gutschrifts nr, gutschriftsnr
  document_number: >-
    belegnummer, belegnr, beleg nr, beleg nummer, bonnummer, bon nr, dokumentnummer,
    dokumentennummer
  own_reference: unser zeichen, aktenzeichen, geschäftszeichen, az
  number: nr, nummer
  issue_date: >-
    rechnungsdatum, rechnungs datum, belegdatum, beleg datum, ausstellungsdatum, ausgestellt am,
    gutschriftsdatum, dokumentdatum, veröffentlicht, veröffentlicht am, re datum
  date: datum, vom, den
  other_date: >-
    liefer*, leistung*, bestell*, auftrag*, fällig*, geburt*, geboren, geb, vertrag*, gültig*, bis,
    zahlbar, zahlung*, *zeitraum, eingang*, eingegangen, ihr, ihre, ihres, seit, ab, skonto
  other_reference: >-
    kunde*, bestell*, auftrag*, liefer*, ihr, ihre, *referenz, steuer*, seite
  total: summe, gesamt, betrag, rechnungssumme, gesamtpreis
  gross: >-
    brutto, bruttosumme, bruttobetrag, gesamtbetrag, gesamtsumme, endbetrag, endsumme,
    rechnungsbetrag, gutschriftsbetrag, gesamtbrutto, rechnungsendbetrag
  inclusive: inkl, inklusive, einschl, mit
  net: >-
    netto, netto*, *netto, zwischensumme, positionssumme, exkl, ohne, warenwert, steuerbasis*,
    basisbetrag
  tax: ust, mwst, umsatzsteuer, mehrwertsteuer, steuer, steuerbetrag, steuern
  due: zahlbetrag, zu zahlen, zu zahlender, offener betrag, fälliger, restbetrag, zahlungsbetrag
  tendered: bar, gegeben, geg, bezahlt, kartenzahlung, ec karte, girocard, anzahlung, anzahlungen
  change: rückgeld, zurück, wechselgeld
  rounding: rundung
  not_total: >-
    menge, *rabatt, zuschläge, abschläge, *nachlass, übertrag, versand*, skonto, *gewicht, *preis
  seller: >-
    verkäufer, lieferant, rechnungssteller, rechnungsersteller, absender, aussteller,
    leistungserbringer, auftragnehmer
  buyer: >-
    käufer, kunde, *empfänger, rechnungsadresse, rechnungsanschrift, lieferadresse, lieferanschrift,
    firma, herrn, frau, an, auftraggeber, käufer leistungsempfänger
  cited: >-
    ursprung*, ursprüng*, vorausgegangene, vorherige, stornierte, bezug, zu, zur
  detail: anschrift, adresse
  subject: betreff, betrifft, betr
  salutation: sehr geehrte, sehr geehrter, liebe, lieber, guten tag
  stamp: >-
    einschreiben, per einschreiben, per boten, vertraulich, persönlich, entwurf, kopie, abschrift,
    eingegangen, bezahlt, muster
  generic_heading: inhalt, inhaltsverzeichnis, zusammenfassung, einleitung, vorwort, seite
  legal_form: gmbh, mbh, ag, kg, ohg, ug, gbr, e k, e v, kgaa, gmbh co kg, eg
  trade: apotheke, bäckerei, amt, praxis, kanzlei, stadtwerke, universität, verein
  address: >-
    *straße, *strasse, *str, *weg, *platz, *allee, *gasse, postfach, deutschland, österreich,
    schweiz
  contact: >-
    telefon, telefax, ust id, ust idnr, ustid, steuernummer, steuer nr, steuernr, hrb, gln,
    geschäftsführ*, amtsgericht
  bank: >-
    *bank, sparkasse, blz, bankverbindung, kontonr
fr:
  invoice: Facture, Avoir, Note de crédit, Note d'honoraires
  receipt: Reçu, Ticket de caisse, Ticket, Quittance
  document_number: numéro de pièce, n de document
  own_reference: nos réf, notre référence, n réf
  number: n, numéro
  issue_date: >-
    date de facture, date de la facture, date facture, date de facturation, date d émission, émise
    le, émis le, fait le, publié le, date de l avoir
  date: le, du
  other_date: >-
    échéance, livraison, commande, naissance, né, née, période, début, fin, jusqu au, au, avant,
    limite, prestation, paiement, règlement, prélèvement, associée, reçu le, accepté, votre
  other_reference: commande, votre, vos, tva, siret, contrat
  total: montant total, somme
  gross: ttc, t t c, toutes taxes comprises, total général, total facture, montant de la facture
  inclusive: incluse, comprise
  net: ht, h t, hors taxe, hors taxes, sous total, base
  tax: tva, taxe, tps, tvq
  due: à payer, net à payer, à régler, montant dû, reste dû, solde
  tendered: espèce, espèces, carte bancaire, cb, réglé, payé, acompte
  change: rendu, monnaie
  rounding: arrondi
  not_total: quantité, qté, remise, articles, poids
  seller: vendeur, fournisseur, émetteur, expéditeur, prestataire, bénéficiaire
  buyer: >-
    acheteur, destinataire, adresse du client, adresse de facturation, adresse de livraison, facturé
    à, facturer à, adressé à
  cited: >-
    associée, initiale, origine, précédente, annule, sur
  detail: nom, raison sociale, coordonnées
  subject: objet, concerne
  salutation: madame, monsieur, messieurs, cher, chère, chers
  stamp: confidentiel, recommandé, lettre recommandée, brouillon, copie, projet, par porteur
  generic_heading: sommaire, table des matières, résumé
  legal_form: sarl, s a r l, sas, s a s, sasu, eurl, sa, s a, snc, sprl
  address: rue, bd, chemin, allée, route, cedex, france, quai, impasse
  contact: tél, téléphone, siret, siren, rcs, r c s, courriel, n tva
  bank: banque, rib
es:
  invoice: Factura, Nota de crédito
  receipt: Recibo, Boleta, Tique
  own_reference: nuestra referencia, expediente
  number: número, núm, nº, folio
  issue_date: >-
    fecha de factura, fecha factura, fecha de emisión, fecha de expedición, publicado, publicado el
  date: fecha
  other_date: >-
    vencimiento, entrega, pedido, nacimiento, periodo, hasta, desde, pago, recibido, aceptado
  other_reference: cliente, pedido, nif, cif
  total: importe
  gross: total factura, importe total
  inclusive: incluido, con
  net: base imponible, sin, neto
  tax: iva, impuesto, impuestos, igv
  due: a pagar, por pagar, pendiente
  tendered: efectivo, entregado, tarjeta, pagado
  change: cambio, vuelto
  rounding: redondeo
  not_total: cantidad, descuento, artículos
  seller: emisor, proveedor, vendedor, remitente
  buyer: cliente, receptor, comprador, destinatario, facturar a
  cited: >-
    rectificada, anterior
  detail: nombre, razón social, datos
  subject: asunto
  salutation: estimado, estimada, estimados, muy señor, muy señores, querido, querida
  stamp: confidencial, borrador, copia, en mano
  generic_heading: índice, resumen, introducción, artículo original
  legal_form: s l, sl, s l u, s a de c v
  address: calle, avenida, avda, plaza, paseo, españa
  contact: teléfono, tlf, nif, cif, rfc
  bank: banco
pt:
  invoice: Fatura, Nota fiscal
  issue_date: data de emissão, data da fatura, emitido em, emissão, publicado em
  date: data
  other_date: vencimento, nascimento, até, pagamento, recebido, aceito, aprovado
  gross: valor total
  net: sem
  tax: imposto, icms
  tendered: dinheiro, numerário, cartão
  change: troco
  not_total: quantidade, desconto
  seller: fornecedor, emitente
  subject: assunto
  salutation: prezado, prezada, prezados, caro, cara, exmo, exma, exmos
  generic_heading: sumário, resumo, introdução, artigo original
  legal_form: lda, ltda
  address: rua, praça
  contact: cnpj, telefone, contribuinte
it:
  invoice: Fattura, Nota di credito
  receipt: Ricevuta, Scontrino, Documento commerciale
  document_number: numero documento
  own_reference: prot, protocollo, ns rif
  issue_date: data fattura, data documento, data di emissione, data emissione
  date: del, lì
  other_date: scadenza, consegna, ordine, nascita, nato, nata, entro
  total: totale
  gross: totale fattura, totale documento, totale complessivo
  inclusive: inclusa, compresa
  net: imponibile, subtotale, esclusa
  tax: imposta
  due: da pagare, netto a pagare
  tendered: contanti, contante, pagato
  change: resto
  rounding: arrotondamento
  not_total: quantità, sconto
  seller: fornitore, cedente, mittente
  buyer: spett le, spettabile, cessionario, intestatario
  subject: oggetto
  salutation: gentile, gentili, egregio, egregi
  generic_heading: sommario, introduzione
  legal_form: srl, s r l, spa, s p a
  address: via, viale, piazza, corso, italia
  contact: p iva, partita iva
  bank: banca
nl:
  invoice: Factuur, Creditnota, Creditfactuur
  receipt: Kassabon, Kwitantie
  invoice_number: factuurnummer, factuurnr, factuur nr
  own_reference: ons kenmerk, onze referentie, kenmerk
  issue_date: factuurdatum, factuur datum, dagtekening
  other_date: verval*, lever*, order*, geboorte*, betaal*, periode, uw
  other_reference: klant*, order*, uw, debiteur*
  total: totaal
  gross: totaalbedrag, factuurbedrag, factuurtotaal, eindtotaal, factuur totaal
  inclusive: inclusief
  net: subtotaal, exclusief
  tax: btw
  due: te betalen, te voldoen
  tendered: contant, betaald, pin
  change: wisselgeld, terug
  rounding: afronding
  not_total: aantal, korting, verzend*
  seller: leverancier, verkoper, afzender
  buyer: klant, aan, factuuradres, afleveradres, t a v
  subject: betreft, onderwerp
  salutation: geachte, beste
  stamp: vertrouwelijk, aangetekend, concept
  generic_heading: inhoud, inhoudsopgave, samenvatting, inleiding
  legal_form: bv, b v, nv, n v, vof, bvba
  address: >-
    *straat, *laan, *plein, *gracht, postbus, nederland
  contact: kvk, telefoon
tr:
  invoice: Fatura
  receipt: Makbuz, Fiş
  document_number: belge no
  own_reference: sayı
  number: numarası
  issue_date: fatura tarihi, düzenleme tarihi, düzenlenme tarihi, yayın tarihi
  date: tarih
  other_date: vade, ödeme, sipariş, teslim, doğum, irsaliye, ilgi, geliş, kabul
  other_reference: müşteri, sipariş, irsaliye, vergi
  total: toplam, tutar
  gross: genel toplam, fatura tutarı
  inclusive: dahil
  net: ara toplam, hariç, matrah, mal hizmet
  tax: kdv, topkdv, vergiler
  due: ödenecek
  tendered: nakit, kredi kartı
  change: para üstü
  not_total: miktar, iskonto, indirim
  seller: satıcı, gönderen
  buyer: alıcı, müşteri
  subject: konu
  salutation: sayın, değerli
  stamp: gizli, elden, taslak, ivedi
  generic_heading: içindekiler, özet, giriş
  legal_form: a ş, şti, ltd şti
  address: cad, caddesi, sok, sokak, mah, mahallesi, bulvarı
  contact: vergi dairesi, vkn
cs:
  invoice: Faktura, Daňový doklad, Dobropis
  receipt: Účtenka, Paragon, Stvrzenka
  invoice_number: číslo faktury
  document_number: číslo dokladu
  own_reference: naše značka, č j
  number: č, číslo
  issue_date: datum vystavení, vystaveno, dátum vystavenia
  date: dne
  other_date: splatnosti, splatnost, plnění, dodání, narození, objednávky, duzp
  other_reference: objednávky, zákazníka, účtu
  total: celkem, spolu
  gross: celková částka
  inclusive: včetně, vč, s dph
  net: bez, základ, mezisoučet
  tax: dph, daň
  due: k úhradě, k platbě, k zaplacení
  tendered: hotovost, hotově, zaplaceno
  change: vráceno, vrátit
  rounding: zaokrouhlení
  not_total: množství, sleva
  seller: dodavatel
  buyer: odběratel, příjemce
  subject: věc
  salutation: vážený, vážená, vážení, dobrý den
  generic_heading: obsah, úvod
  legal_form: s r o, spol s r o, a s
  address: ulice, náměstí
  contact: ičo, ič, dič
pl:
  invoice: Faktura, Faktura VAT, Rachunek
  invoice_number: nr faktury, numer faktury
  number: numer
  issue_date: data wystawienia, wystawiono
  date: dnia, z dnia
  other_date: termin, sprzedaży, płatności, dostawy, urodzenia, zamówienia
  total: razem, suma, ogółem
  tax: ptu, podatek
  due: do zapłaty, należność
  tendered: gotówka, zapłacono
  change: reszta
  not_total: ilość, rabat
  seller: sprzedawca, wystawca
  buyer: nabywca, odbiorca
  subject: dotyczy, temat
  salutation: szanowny, szanowna, szanowni
  generic_heading: spis treści, streszczenie, wstęp
  legal_form: sp z o o
  address: ul, ulica
  contact: nip, regon, krs
sr:
  invoice: Račun, Faktura, Predračun
  invoice_number: broj računa, broj fakture
  own_reference: naš znak, naš broj
  number: br, broj
  issue_date: datum izdavanja, datum računa, datum fakture
  date: dana
  other_date: dospeća, dospijeća, valute, valuta, prometa, isporuke, rođenja, rok, plaćanja
  other_reference: tekući, žiro, matični
  total: ukupno, svega, ukupan iznos
  inclusive: sa pdv
  net: osnovica
  tax: pdv, porez, poreza
  due: za uplatu, za plaćanje, za naplatu
  tendered: gotovina, uplaćeno
  change: povraćaj, kusur
  not_total: količina, popust
  seller: prodavac, dobavljač, izdavalac
  buyer: kupac, primalac
  subject: predmet
  salutation: poštovani, poštovana
  generic_heading: sadržaj, sažetak, uvod
  legal_form: doo, d o o, a d, d d
  address: bulevar, trg
  contact: pib, oib
ru:
  invoice: Счёт, Счет на оплату, Счет фактура, Рахунок
  receipt: Кассовый чек, Чек, Квитанция
  own_reference: исх
  number: номер
  issue_date: дата выставления, дата выдачи, дата документа, дата счета
  date: дата, от, від
  other_date: срок, оплатить, рождения, поставки, заказа, договор, договору, период, до, по
  other_reference: договор, заказ, расчетный, корр
  total: итого, итог, всего, сумма, разом
  inclusive: с ндс, с учетом
  net: без
  tax: ндс, пдв
  due: к оплате, до сплати
  tendered: наличными, наличные, получено
  change: сдача
  not_total: количество, скидка, наименований
  seller: поставщик, продавец, исполнитель, постачальник
  buyer: покупатель, заказчик, плательщик, покупець
  subject: тема, касательно
  salutation: уважаемый, уважаемая, уважаемые, шановний, шановна
  stamp: копия, конфиденциально, секретно, проект
  generic_heading: содержание, оглавление, аннотация, введение
  legal_form: ооо, оао, зао, пао, ао, ип, тов
  address: ул, улица, проспект
  contact: тел, инн, кпп, огрн
  bank: банк, бик
sv:
  invoice: Faktura, Kreditnota
  receipt: Kvitto, Kvittering
  invoice_number: fakturanummer, fakturanr
  issue_date: fakturadatum, fakturadato
  date: dato
  other_date: förfall*, forfald*, forfall*, leverans*, levering*
  total: summa, totalt, i alt
  tax: moms, mva
  due: att betala, å betale, til betaling, at betale
  tendered: kontant
  change: växel, tillbaka
  rounding: avrundning, öresavrundning
  subject: ärende, angående, vedrørende
  legal_form: ab, aps, oy, asa
  address: >-
    *gatan, *vägen, *vej, *gade, *veien
  contact: org nr, cvr
ms:
  invoice: Invois, Faktur
  receipt: Resit, Kuitansi
  date: tarikh, tanggal
  total: jumlah
  tax: cukai, ppn
  tendered: tunai
  change: baki, kembali, kembalian
  subject: perihal, perkara
  legal_form: sdn bhd, sdn, bhd, berhad, s b, plt, tbk
  trade: kedai, restoran, perniagaan, syarikat, pasaraya, toko, farmasi
  address: jalan, jln, jl, lorong, taman, tmn, bandar, persiaran, kawasan
