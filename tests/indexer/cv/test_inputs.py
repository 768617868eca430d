import json

import pytest

from indexer.cv.errors import TemplateError
from indexer.cv.json_resume import parse_resume
from indexer.cv.model import Tag
from indexer.cv.xml_reader import from_xml
from indexer.cv.xml_writer import to_xml
from tests.indexer.cv import cvs

NAMED = "basics: {name: Ada Brook}\n"
ALIASES = "a0: &a0 [x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(18)
)


@pytest.mark.parametrize("design", cvs.DESIGNS)
def test_a_template_is_the_same_once_read_and_written(templates, design):
    xml = templates[design]["xml"]
    assert to_xml(from_xml(xml.encode())).decode() == xml


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_template_saved_in_another_encoding(xml, encoding):
    assert to_xml(from_xml(xml.replace("\n", "\r\n").encode(encoding))).decode() == xml


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<FontSize>26<", "<FontSize>big<", r"line \d+: Element 'FontSize': 'big'"),
        ("<FontColor>#ffffff", "<FontColor>white", "Element 'FontColor'"),
        ("<TagName>name", "<TagName>boss", "Element 'TagName'"),
        ('format="1"', 'format="2"', "has format 2"),
        ('path="M', 'path="Q', "Mark must have a path"),
        ('bottom="', 'bottom="9', "leave no room"),
        ("</Template>", "", "not well-formed XML"),
        ("<Template ", '<!DOCTYPE t [<!ENTITY a "aaaa">]><Template ', "DOCTYPE"),
        ("<Header>", "<Header>" + " " * 5 * 2**20, "more than 5 MB"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_template_is_refused_by_name(xml, old, new, message):
    with pytest.raises(TemplateError, match=message):
        from_xml(xml.replace(old, new, 1).encode())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_and_yaml_give_the_same(encoding):
    as_json = json.dumps(cvs.resume(), ensure_ascii=False).encode(encoding)
    assert parse_resume(as_json) == parse_resume(cvs.EXAMPLE.read_bytes())


def test_content_copied_from_a_chat():
    content = parse_resume(b'```json\n{\n  // who\n  "basics": {"name": "Ada Brook",}\n}\n```\n')
    assert content.name == "Ada Brook"


def test_a_broken_byte_in_a_template_is_refused(xml):
    with pytest.raises(TemplateError, match="not valid UTF-8"):
        from_xml(xml.replace("Orla", "Şöğüç" * 3).encode().replace(b"Quill", b"Qu\xefll"))


def test_values_stay_as_they_were_typed():
    content = parse_resume(b"Basics: {Name: No, phone: 0123456}")
    assert content.fields == {Tag.NAME: "No", Tag.PHONE: "0123456"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "basics.name must be given"),
        ("[1]", "the whole must be a mapping"),
        ('{"basics": {"name" "A"}', "not valid JSON.*line 1, column 20"),
        ("basics:\n  name: A\n label: B", "not valid YAML.*line 3"),
        (NAMED + "work: {name: A}", "work must be a list"),
        (NAMED + "work: [{}, {position: [A]}]", r"work\[1\].position must be text"),
        (NAMED + "work: [{startDate: 2020-13}]", r"work\[0\].startDate must be a date"),
        (NAMED + f"work: [{{summary: {'a' * 5001}}}]", "at most 5,000 characters"),
        (NAMED + ALIASES, "more than 20,000 values"),
        (NAMED + "a: &a [*a]", "the limit|not valid YAML"),
        ("[" * 5000, "the limit"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_content_is_refused_by_name(text, message):
    with pytest.raises(TemplateError, match=message):
        parse_resume(text.encode())


def test_what_is_left_out_is_named():
    text = "basics: {name: A, image: me.png}\nwork: [{name: B, postion: C}]"
    assert [each.split()[0] for each in parse_resume(text.encode()).warnings] == [
        "basics.image",
        "work[0].postion",
    ]


def test_unknown_basics_are_named():
    text = "basics: {name: A, born: 1990, location: {city: Niš, country: Serbia, floor: 2}}"
    content = parse_resume(text.encode())
    assert [each.split()[0] for each in content.warnings] == [
        "basics.born",
        "basics.location.floor",
    ]
    assert content.fields[Tag.CITY] == "Niš, Serbia"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NAMED + "work:\n- name: A\n  name: B", "'name' is given twice at line 4"),
        ('{"basics": {"name": "A"}, "work": [], "work": []}', "'work' is given twice"),
        (f"basics: {{name: A, image: {'A' * 400}}}", "basics.image must be"),
    ],
    ids=["a forgotten dash", "json", "bare base64"],
)
def test_a_slip_is_refused_by_name(tmp_path, text, message):
    with pytest.raises(TemplateError, match=message):
        parse_resume(text.encode(), tmp_path)


def test_copied_and_half_filled_fields():
    content = parse_resume(
        'basics: {name: A, phone: "\u202a+90 555\u202c", url: https://}'.encode()
    )
    assert (content.fields[Tag.PHONE], content.links) == ("+90 555", [])


def test_a_bullet_with_a_colon_in_yaml():
    content = parse_resume(f"{NAMED}work:\n- highlights:\n  - Result: twice the sales".encode())
    assert content.resume_sections[0].entries[0].bullets == ["Result: twice the sales"]
