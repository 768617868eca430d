"""EML, MSG and mbox."""

import struct
import subprocess
import sys
from email.message import EmailMessage

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer import Options
from indexer.document import Mail
from indexer.readers import inner_files
from tests.files import ROOT
from tests.indexer.readers.compound_files import compound_file
from tests.indexer.readers.structured import outline, picture, read, written

SEPARATOR = b"From office@example.org Sat Mar  9 10:00:00 2024\n"


def mail(body="The gate opens at noon.", subject="Sluice"):
    made = EmailMessage()
    made["From"], made["To"] = "Hafenbüro <office@example.org>", "crew@example.org"
    made["Cc"], made["Subject"] = '"Pilots, North" <pilots@example.org>', subject
    made["Date"] = "Sat, 09 Mar 2024 23:30:00 -0500"
    made.set_content(body)
    return made


def body_of(document):
    return [each for each in outline(document) if each[0] not in ("title", "furniture")]


def unpacked(path):
    return {each.name: each.read() for each in inner_files(path, Options())}


def test_headers_one_body_and_attachments(tmp_path):
    made = mail(subject="Schleuse geöffnet")
    made.add_alternative('<p>The gate <b>opens</b>.</p><img src="cid:a1">', subtype="html")
    made.get_payload()[1].add_related(picture(), "image", "png", cid="<a1>")
    made.add_attachment(b"1,2", "text", "csv", filename="../Gebühr.csv")
    made.add_attachment(mail("Inner text.", "Earlier"))
    document = read(path := written(tmp_path / "upload", made.as_bytes()))
    assert (document.title, document.date) == ("Schleuse geöffnet", "2024-03-09")
    assert document.mail == Mail(
        "Hafenbüro <office@example.org>", ("crew@example.org", "Pilots, North <pilots@example.org>")
    )
    assert body_of(document) == [("body", "The gate opens.")] and len(document.figures) == 1
    files = unpacked(path)
    assert list(files) == ["Gebühr.csv", "Earlier.eml"] and files["Gebühr.csv"] == b"1,2"
    assert body_of(read(written(path, files["Earlier.eml"]))) == [("body", "Inner text.")]


@pytest.mark.parametrize(
    ("declared", "true"),
    [("utf-8", "cp1251"), ("iso-8859-1", "utf-8"), ("koi8-r", "koi8-r"), ("unknown", "cp1251")],
)
def test_the_true_encoding_wins(tmp_path, declared, true):
    text = "Мост будет закрыт до вечера."
    head = f"MIME-Version: 1.0\nSubject: {text}\nContent-Type: text/plain; charset={declared}\n\n"
    document = read(written(tmp_path / "a", (head + text).encode(true)))
    assert document.title == text and body_of(document) == [("body", text)]


@pytest.mark.parametrize(
    ("subtype", "earlier"),
    [
        ("plain", "On Friday, the office wrote:\n> Shall we\n> open?"),
        ("plain", "-----Original Message-----\nShall we open?"),
        ("plain", "From: Office\nSent: Friday\n\nShall we open?"),
        ("html", "<blockquote>Shall we open?</blockquote>"),
    ],
)
def test_earlier_mail_is_quoted_unless_it_is_forwarded(tmp_path, subtype, earlier):
    for subject, role in (("Re: Sluice", "quoted"), ("Fwd: Sluice", "body")):
        made = mail(subject=subject)
        made.set_content(f"Yes.\n\n{earlier}", subtype=subtype)
        first, *rest = body_of(read(written(tmp_path / "a", made.as_bytes())))
        assert first == ("body", "Yes.") and {each for each, _ in rest} == {role}


def outlook(subject, head=32, **others):
    def texts(**values):
        return {f"__substg1.0_{k[1:]}001F": v.encode("utf-16-le") for k, v in values.items()}

    sent = struct.pack("<HHIQ", 0x40, 0x39, 0, 133544520000000000)
    return {
        "__properties_version1.0": bytes(head) + sent,
        **texts(x0037=subject, x1000="The gate opens.", x0C1A="Office", x0C1F="o@example.org"),
        "__recip_version1.0_#00000000": texts(x3001="Crew", x39FE="crew@example.org"),
        "__attach_version1.0_#00000000": {**texts(x3707="a.txt"), "__substg1.0_37010102": b"Hi"},
        **others,
    }


def test_outlook_mail_with_a_mail_attached(tmp_path):
    attached = {"__attach_version1.0_#00000001": {"__substg1.0_3701000D": outlook("Earlier", 24)}}
    path = written(tmp_path / "a", compound_file(outlook("Sluice", **attached)))
    files = unpacked(path)
    assert list(files) == ["a.txt", "Earlier.eml"] and files == unpacked(path)
    for file, title in (
        (path, "Sluice"),
        (written(tmp_path / "b", files["Earlier.eml"]), "Earlier"),
    ):
        document = read(file)
        assert (document.title, document.date) == (title, "2024-03-09")
        assert document.mail == Mail("Office <o@example.org>", ("Crew <crew@example.org>",))
        assert body_of(document) == [("body", "The gate opens.")]
        assert unpacked(file)["a.txt"] == b"Hi"


def test_a_mails_key_holds_when_another_is_deleted(tmp_path):
    mails = [SEPARATOR + mail(subject=each).as_bytes() + b"\n" for each in ("One", "Two/2")]
    both = written(tmp_path / "a", b"".join(mails))
    assert outline(read(both)) == [("furniture", "One.eml"), ("furniture", "Two 2.eml")]
    (kept,) = inner_files(written(tmp_path / "b", mails[1]), Options())
    assert kept.key == list(inner_files(both, Options()))[1].key


@settings(max_examples=40)
@given(st.lists(st.lists(st.sampled_from([b"\n", b"text\n", b">From x\n", SEPARATOR])), min_size=1))
def test_a_mailbox_gives_back_its_mails(tmp_path_factory, bodies):
    mails = [b"Subject: Same\n\n" + b"".join(lines) for lines in bodies]
    data = b"".join(SEPARATOR + each.replace(b"From ", b">From ") + b"\n" for each in mails)
    path = written(tmp_path_factory.getbasetemp() / "mailbox", data)
    files = {each.key: each.read() for each in inner_files(path, Options())}
    assert list(files.values()) == mails


def test_a_mail_is_read_without_the_libraries_for_pages(tmp_path):
    path = written(tmp_path / "a.eml", mail().as_bytes())
    script = "import sys, indexer; indexer.extract(sys.argv[1]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script, path], cwd=ROOT, text=True)
    assert {"pypdfium2", "cv2", "tesserocr", "pytesseract"}.isdisjoint(loaded.split())
