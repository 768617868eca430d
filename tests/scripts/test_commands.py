"""The installed command, run as a user runs it."""

import csv
import io
import json
import signal
import subprocess
import sys
from urllib.error import HTTPError
from urllib.request import Request

import pytest

from tests.files import (
    CROSSING,
    PAGEHOUND,
    ROOT,
    environment,
    get_json,
    numbered_pages,
    pagehound,
    serving,
    until,
    wait_for_indexed,
    write_pdf,
)


@pytest.fixture
def run(tmp_path):
    return lambda *arguments, **more: pagehound(
        *arguments, data=tmp_path / "data", cwd=tmp_path, **more
    )


def test_extract_writes_a_result_or_an_error_for_each_file(run, tmp_path):
    write_pdf(tmp_path / "in" / "a.pdf", "The wheat is ripe.")
    (tmp_path / "in" / "a.txt").write_text("The rye is not.")
    (tmp_path / "in" / "other.7z").write_bytes(b"7z\xbc\xaf")
    (tmp_path / "in" / "cut.pdf").write_bytes(b"%PDF-1.7\n")
    done = run("extract", "in", "--out", "in", "--text", "--overlay")
    written = {path.name: json.loads(path.read_text()) for path in tmp_path.glob("in/*.json")}
    assert (done.returncode, done.stdout) == (1, "")
    assert "2 extracted, 1 failed, 1 skipped" in done.stderr
    assert sorted(each["source"] for each in written.values()) == ["a.pdf", "a.txt", "cut.pdf"]
    assert written["cut.json"].keys() == {"source", "error"}
    assert (tmp_path / "in" / "a.txt").read_text() == "The rye is not."
    assert len(list(tmp_path.glob("in/*.png"))) == 2
    assert not (tmp_path / "data").exists()


def test_index_status_retry_reindex_and_remove(run, tmp_path):
    write_pdf(tmp_path / "in" / "a.pdf", "The wheat is ripe.")
    (tmp_path / "in" / "b.pdf").touch()
    done = run("index", "in", "--category", "crops")
    assert (done.returncode, done.stdout) == (1, "")
    assert "b.pdf: The file is empty" in done.stderr
    assert "1 indexed, 0 unchanged, 1 failed, 0 skipped; 1 page" in done.stderr
    assert "b.pdf: The file is empty" in run("status", "--failed").stdout
    write_pdf(tmp_path / "in" / "b.pdf", "The rye is not.")
    assert run("retry").returncode == 0
    assert "0 indexed" in run("reindex").stderr
    assert "2 pages read" in run("reindex", "--all").stderr
    assert "wheat" in run("search", "category:crops").stdout
    assert run("remove", "a.pdf").returncode == 0
    assert json.loads(run("status", "--json").stdout) == {
        "documents": {"queued": 0, "working": 0, "indexed": 1, "failed": 0, "skipped": 0},
        "pages": 1,
        "units": 1,
        "vectors": {"models": [], "waiting": 0},
        "outbox": 0,
        "erasure": None,
    }
    assert (tmp_path / "in" / "a.pdf").exists()


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["index", "missing"], "does not exist"),
        (["index", ".", "--lang", "xyz"], "not installed"),
        (["search"], "Give either"),
        (["search", "a", "--jsno"], "--jsno"),
        (["search", "a", "--json", "--csv"], "one of"),
        (["search", "a", "--kind", "banana"], "must be one of"),
        (["remove", "nothing.pdf"], "No document"),
    ],
)
def test_wrong_use_exits_with_2(run, arguments, said):
    done = run(*arguments)
    assert (done.returncode, said in done.stderr) == (2, True), done.stderr


def test_search_prints_sentences_rows_and_figures(sample_data):
    shown = pagehound("search", "salt", "marsh", "-sensors", data=sample_data).stdout
    assert "The restored salt marsh took most of the force" in shown
    assert "│ Salt marsh planting │ 45,000" in shown
    assert "Figure 2. Wave height" in shown
    assert "12,480" not in shown


def test_matches_are_coloured_in_a_terminal(sample_data):
    env = environment(sample_data) | {"FORCE_COLOR": "1", "TERM": "xterm", "NO_COLOR": ""}
    shown = subprocess.check_output([PAGEHOUND, "search", "redshank"], env=env, text=True)
    assert "\x1b[1;33mRedshank\x1b[0m" in shown


def test_no_hit_is_no_failure(sample_data):
    assert "Redshank" in pagehound("search", "redshenk", data=sample_data).stdout
    done = pagehound("search", "redshenk", "--match", "all", data=sample_data)
    assert (done.returncode, done.stdout, "search redshank" in done.stderr) == (0, "", True)


def test_search_for_scripts(sample_data):
    def printed(*arguments, **more):
        return pagehound("search", *arguments, data=sample_data, **more).stdout

    with serving("--no-worker", data=sample_data) as server:
        served = get_json(f"{server.url}/api/v1/search?q=marsh&limit=50")
    own = json.loads(printed("marsh", "--json", "--limit", 50))
    assert [hit["id"] for hit in own["hits"]] == [hit["id"] for hit in served["hits"]]
    assert own | {"took_ms": 0} == served | {"took_ms": 0}
    assert len(printed("the", "--jsonl").splitlines()) > 20
    (row,) = csv.DictReader(io.StringIO(printed(CROSSING, "--csv", url="http://localhost:9")))
    assert (row["document"], row["link"][:29]) == (
        "estuary-report.pdf",
        "http://localhost:9/documents/",
    )
    batch = json.loads(printed("--batch", "-", "--json", stdin="redshank\nzebra\n"))
    assert [each["total"] for each in batch["results"]] == [1, 0]


def test_a_killed_run_resumes_at_once_and_ends_whole(run, tmp_path):
    for number in range(6):
        write_pdf(tmp_path / "in" / f"{number}.pdf", f"File {number}.", *numbered_pages(9))
    command, env = [PAGEHOUND, "index", tmp_path / "in"], environment(tmp_path / "data")
    with subprocess.Popen(command, env=env) as first:
        until(
            lambda: (
                json.loads(run("status", "--json").stdout)["documents"]["working"]
                or first.poll() is not None
            )
        )
        first.kill()
    assert run("index", "in").returncode == 0
    assert json.loads(run("search", "marker9x", "--kind=document", "--json").stdout)["total"] == 6


def test_serve_follows_a_folder_and_shows_what_index_adds_meanwhile(run, tmp_path):
    write_pdf(tmp_path / "followed" / "a.pdf", "The wheat is ripe.")
    with serving(tmp_path / "followed", data=tmp_path / "data") as server:
        wait_for_indexed(server.url, 1)
        assert run("index", write_pdf(tmp_path / "b.pdf", "The rye is ripe.")).returncode == 0
        assert get_json(f"{server.url}/api/v1/search?q=ripe")["total"] == 2
        write_pdf(tmp_path / "followed" / "c.pdf", "The oats are ripe.")
        wait_for_indexed(server.url, 3)
        taken = run("serve", "--port", server.url.rpartition(":")[2])
        assert (taken.returncode, "choose another --port" in taken.stderr) == (1, True)
        server.send_signal(signal.SIGINT)
        assert server.wait() == 0


def test_a_separate_worker_reads_for_a_server_without_one(tmp_path):
    path, data = write_pdf(tmp_path / "a.pdf", "The wheat is ripe."), tmp_path / "data"
    with (
        serving("--no-worker", data=data) as server,
        subprocess.Popen([PAGEHOUND, "worker", path], env=environment(data)) as worker,
    ):
        try:
            wait_for_indexed(server.url, 1)
        finally:
            worker.terminate()
    assert worker.returncode == 0


def test_help_loads_nothing_heavy():
    program = "import sys, scripts.cli; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", program], text=True).split())
    assert loaded.isdisjoint({"cv2", "flask", "numpy", "pypdfium2", "regex", "rich", "tantivy"})


def test_check_export_import_and_tokens(tmp_path):
    data, folder, out = tmp_path / "data", tmp_path / "in", tmp_path / "out"
    write_pdf(folder / "a.pdf", "The wheat is ripe.")
    with serving(folder, data=data) as server:
        wait_for_indexed(server.url, 1)
        assert pagehound("export", out, data=data).returncode == 0
    write_pdf(folder / "a.pdf", "The rye is green and tall.")
    checks = [pagehound("check", *flags, data=data) for flags in ([], ["--repair"], [])]
    assert [(each.returncode, each.stdout[:6]) for each in checks] == [
        *((1, "fault "), (0, "mended"), (0, "")),
    ]
    assert "green" in pagehound("search", "rye", data=data).stdout
    assert "1 restored" in pagehound("import", out, data=tmp_path / "new").stderr
    assert "ripe" in pagehound("search", "wheat", data=tmp_path / "new").stdout
    assert pagehound("token", "create", "ci", "--write", data=data).stdout.startswith("pagehound_")
    assert pagehound("token", "list", data=data).stdout.startswith("ci\tread-write\t")
    assert [pagehound("token", "revoke", "ci", data=data).returncode for _ in range(2)] == [0, 2]


def test_the_procfile_lets_no_stranger_in(tmp_path):
    web = (ROOT / "Procfile").read_text().splitlines()[0]
    arguments = web.replace("${PORT:-8000}", "0").partition(" serve ")[2].split()
    with serving(*arguments, data=tmp_path / "data") as server:
        assert get_json(f"{server.url}/healthz") == {"status": "ok"}
        routed = Request(server.url, headers={"X-Forwarded-For": "192.0.2.1"})
        with pytest.raises(HTTPError, match="403"):
            get_json(routed)
