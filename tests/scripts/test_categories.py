"""Teaching categories and checking rules, with the real command."""

import json
from functools import partial

import pytest

from tests.files import pagehound
from tests.indexer.signing import contract
from tests.office import text, write_post


@pytest.fixture
def run(tmp_path):
    rows = write_post(tmp_path / "post")
    lines = (f"{path.relative_to(tmp_path)};{kind}\r\n" for path, kind in rows)
    (tmp_path / "labels.csv").write_text("path;category\r\n" + "".join(lines), "utf-8-sig")
    (tmp_path / "lost.csv").write_text("lost.pdf,invoice")
    (tmp_path / "new.txt").write_text(text("invoice", 50) + "\f" + text("contract", 51))
    return partial(pagehound, data=tmp_path / "data", cwd=tmp_path, workers=1)


def documents(run, query):
    hits = json.loads(run("search", query, "--kind", "document", "--json").stdout)["hits"]
    return sorted(hit["document"]["name"] for hit in hits)


def test_with_no_library(run, tmp_path):
    done = run("train", "--labels", "labels.csv", "--save", "model")
    assert done.returncode == 0 and "100.0% of 12 examples" in done.stdout
    assert run("extract", "new.txt", "--out", "out", "--categories", "model").returncode == 0
    read = json.loads((tmp_path / "out" / "new.json").read_text())
    assert [page["category"] for page in read["pages"]] == ["invoice", "contract"]
    assert read["category"] == "invoice" and read["category_confidence"] > 0.5
    assert not (tmp_path / "data").exists()
    refused = run("extract", "new.txt", "--out", "out", "--categories", "labels.csv")
    assert refused.returncode == 2 and "not a category model" in refused.stderr


def test_a_list_is_indexed_and_learnt_and_a_missing_file_is_named(run, tmp_path):
    (tmp_path / "post" / "invoice" / "0.txt").unlink()
    done = run("train", "--labels", "labels.csv", "--json")
    assert done.returncode == 1 and "post/invoice/0.txt: There is no such file" in done.stderr
    assert json.loads(done.stdout)["examples"] == 11
    run("index", "new.txt")
    assert documents(run, "category:invoice") == ["1.txt", "2.txt", "3.txt", "new.txt"]
    assert run("check").returncode == run("train", "--forget").returncode == 0
    assert documents(run, "category:invoice") == ["1.txt", "2.txt", "3.txt"]


def test_folder_names_teach_and_undo_no_correction(run, tmp_path):
    (deeper := tmp_path / "post" / "invoice" / "2024").mkdir()
    (deeper.parent / "1.txt").rename(deeper / "1.txt")
    refused = run("train")
    assert refused.returncode == 2 and "too few examples" in refused.stderr
    run("index", "post/invoice/0.txt", "--category", "Contract")
    assert run("index", "post", "--category-by-folder").returncode == 0
    report = json.loads(run("train", "--json").stdout)
    counts = {each["name"]: each["examples"] for each in report["categories"]}
    assert counts == {"Contract": 5, "Dilekçe": 4, "invoice": 3}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("train", "--labels", "new.txt"), "two columns"),
        (("train", "--labels", "lost.csv"), "None of the list's files exists"),
        (("train", "--save", "nowhere/model"), "no folder"),
        (("train", "--forget", "--save", "model"), "Leave out"),
        (("index", "post", "--category", "x", "--category-by-folder"), "not both"),
        (("rules", "add", "sign", "it"), "cannot be read"),
        (("rules", "check"), "There is no rule"),
        (("rules", "remove", "1"), "no such rule"),
    ],
)
def test_wrong_use(run, arguments, message):
    done = run(*arguments)
    assert done.returncode == 2 and message in done.stderr


def test_rules_and_crops(run, tmp_path):
    contract(tmp_path / "both.pdf", pages=2)
    contract(tmp_path / "one.pdf", hands=(1,))
    run("index", "both.pdf", "one.pdf", "--category", "contract")
    rule_id = run("rules", "add", "A contract is signed twice on its last page").stdout.split()[0]
    assert (
        run("rules", "list").stdout == f"{rule_id}\ta contract is signed twice on its last page\n"
    )
    done = run("rules", "check")
    assert done.returncode == 1 and len(done.stdout.splitlines()) == 1
    assert "one.pdf: Only 1 signature on page 1." in done.stdout
    assert json.loads(run("rules", "check", rule_id, "--json").stdout)["document"]["signed"]
    run("remove", "one.pdf")
    assert run("rules", "check").returncode == run("rules", "remove", rule_id).returncode == 0
    run("extract", "both.pdf", "--out", "out", "--signatures", "--overlay")
    crops = sorted(each.name for each in (tmp_path / "out").glob("*signature*"))
    assert crops == ["both.signature-1.png", "both.signature-2.png"]
