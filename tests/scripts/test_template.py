import json

import pytest
from lxml import etree

from tests.files import pagehound
from tests.indexer.cv import cvs


@pytest.fixture
def run(tmp_path):
    cvs.sidebar(tmp_path / "cv.pdf")
    return lambda *words: pagehound("template", *words, data=tmp_path / "data", cwd=tmp_path)


def test_learn_and_apply(run, tmp_path):
    found = json.loads(run("learn", "cv.pdf", "--page", 1, "--json", "--out", "look.xml").stdout)
    assert (found["columns"], found["fields"]["email"]) == (2, "orla@old.example")
    schema = etree.XMLSchema(etree.fromstring(run("schema").stdout.encode()))
    assert schema.validate(etree.parse(tmp_path / "look.xml"))
    done = run("apply", "look.xml", cvs.EXAMPLE, "--out", "new.pdf")
    assert (done.returncode, done.stdout) == (0, "")
    assert "Wrote new.pdf: 1 page." in done.stderr
    assert "Example Harbour Labs" in cvs.text_of(tmp_path / "new.pdf")
    assert not (tmp_path / "data").exists()


def test_a_bad_template_fails_and_writes_nothing(run, tmp_path):
    done = run("apply", cvs.EXAMPLE, cvs.EXAMPLE, "--out", "new.pdf")
    assert done.returncode == 1 and "not well-formed XML" in done.stderr
    assert not (tmp_path / "new.pdf").exists()


@pytest.mark.parametrize(
    ("flags", "said"), [((), "Give --out"), (("--out", "cv.pdf"), "would overwrite an input")]
)
def test_wrong_use(run, flags, said):
    done = run("learn", "cv.pdf", *flags)
    assert done.returncode == 2 and said in done.stderr
