"""The manual's examples, run as they are written, on the samples under the names that they use."""

import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from openpyxl import Workbook

from tests.files import PAGEHOUND, ROOT, SAMPLES, environment, serving, write_pdf
from tests.indexer.cv import cvs
from tests.test_docs import PAGES

REPORT, LETTER = SAMPLES / "estuary-report.pdf", SAMPLES / "harbour-letter.png"
FILES = {
    "report.pdf": REPORT,
    "old-report.pdf": REPORT,
    "Documents/report.pdf": REPORT,
    "drafts/notice.pdf": SAMPLES / "kopru-duyurusu.pdf",
    "scans/letter.tif": LETTER,
    "scans/ugovor.tif": LETTER,
    "inbox/letter.png": LETTER,
    "scan-0042.pdf": REPORT,
    "invoices/2024/statement.pdf": REPORT,
}
KINDS = {"contract": "The guarantor agrees to the terms.", "invoice": "The amount is due in May."}
# These never end, or need another machine or the hub.
# Their options are checked in test_docs.py.
NOT_RUN = re.compile(r"pagehound (serve|worker|models install)|/mnt/|example\.org")


def examples(page):
    blocks = "".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.DOTALL))
    lines = re.findall(r"^(?:pagehound|curl) .*", blocks.replace("\\\n", ""), re.MULTILINE)
    return [line for line in lines if not NOT_RUN.search(line)]


@pytest.fixture
def home(tmp_path):
    for name, source in FILES.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(source, tmp_path / name)
    labelled = [
        write_pdf(tmp_path / "sorted" / category / f"{number}.pdf", f"{text} Number {number}.")
        for category, text in KINDS.items()
        for number in range(3)
    ]
    rows = (f"{path.relative_to(tmp_path)},{path.parent.name}\n" for path in labelled)
    (tmp_path / "labels.csv").write_text("".join(rows))
    for name in ("liked.pdf", "my-old-cv.pdf"):
        cvs.sidebar(tmp_path / name)
    shutil.copy(cvs.EXAMPLE, tmp_path / "resume.yaml")
    (tmp_path / "queries.csv").write_text("salt marsh\n")
    book = Workbook()
    book.active.append(["salt marsh"])
    book.save(tmp_path / "queries.xlsx")
    return tmp_path


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=lambda path: path.name)
def test_they_work_one_after_another(page, home, sample_data):
    data = shutil.copytree(sample_data, home / "data")
    path = f"{Path(PAGEHOUND).parent}{os.pathsep}{os.environ['PATH']}"
    variables = environment(data) | {"HOME": str(home), "PATH": path}

    def run(line):
        done = subprocess.run(
            ["bash", "-c", line],
            env=variables,
            cwd=home,
            capture_output=True,
            input=b"a password\n" * 2,
            start_new_session=True,  # or it is asked for on the terminal
        )
        # The made-up contracts are not signed, so they break the example's rule.
        assert done.returncode == int(line == "pagehound rules check"), (line, done.stderr)
        return done.stdout

    run(f"pagehound index {shlex.join(FILES)}")
    with serving("--no-worker", data=data) as server:
        for line in examples(page):
            line = line.replace("http://127.0.0.1:8000", server.url)
            said = run(line.replace("curl ", "curl --fail-with-body "))
            if re.search("quay|marsh", line) and ">" not in line:  # it is about the samples
                assert b"estuary" in said or b"report.pdf" in said, f"{line} finds nothing"


def test_the_python_example(home, monkeypatch):
    [code] = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/extraction.md").read_text(), re.DOTALL
    )
    monkeypatch.chdir(home)
    exec(code, names := {})
    assert names["document"]["source"] == "report.pdf"
