"""The benchmarks still run. What they measure is theirs to judge, on an idle machine."""

import re

from click.testing import CliRunner

import indexer
from benchmarks import corpus, large_files, searching
from benchmarks.__main__ import main
from benchmarks.bench import Bench
from benchmarks.inputs import sort_documents
from store.index.drafts import drafts
from tests.files import SAMPLES


def test_documents_are_sorted_into_digital_ones_and_scans(tmp_path):
    digital, scans = sort_documents([SAMPLES], tmp_path)
    assert [each.suffix for each in scans.files] == [".png"]
    assert {each.suffix for each in digital.files} == {".pdf"}
    assert digital.pages > len(digital.files) > scans.pages == 1


def test_a_made_document_is_seeded_and_has_the_units_that_are_counted():
    assert corpus.document(7) == corpus.document(7) != corpus.document(8)
    assert len(drafts(corpus.document(7))) == corpus.UNITS_IN_A_DOCUMENT


def test_twenty_clients_search_while_files_are_indexed_and_a_table_is_printed(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(searching, "WARMING", 10)
    monkeypatch.setattr(searching, "QUERIES", 30)
    chosen = [f"--only={name}" for name in ("search", "other-engines", "crowd")]
    done = CliRunner().invoke(main, [str(SAMPLES), "--scale=0.0005", f"--keep={tmp_path}", *chosen])
    assert done.exit_code == 0, done.output
    assert len(re.findall(r"\| Search in 2,500 units.*\| median \d", done.output)) == 2
    assert re.search(r"20 clients .* \| 0 errors in [\d,]+ searches \| 0 \| met", done.output)


def test_a_sheet_and_a_mailbox_are_made_and_measured(tmp_path):
    bench = Bench(None, None, tmp_path, tmp_path, 0.001, None)
    assert next(large_files.mailbox(bench)).work == "An mbox of 10 mails"
    table = indexer.extract(large_files.write_sheet(tmp_path, 5))["tables"][0]
    assert (table["columns"][0], len(table["cells"])) == ("Order", 36)
