"""The indexer reads generated documents as well as it did, and the command says when not."""

import json
import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner

from benchmarks.accuracy import baseline
from benchmarks.accuracy.command import accuracy
from benchmarks.accuracy.corpus import write_corpus
from benchmarks.accuracy.scoring.sample import Score
from tests.files import ROOT, SAMPLES


def run(*arguments):
    return CliRunner().invoke(accuracy, list(map(str, arguments)), catch_exceptions=False)


def test_the_quick_baseline_holds():
    command = [sys.executable, "-m", "benchmarks", "accuracy", "--quick", "--misses"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "The quick baseline holds." in done.stdout


def test_a_recorded_figure_that_is_no_longer_reached_fails_the_command(tmp_path, monkeypatch):
    file = tmp_path / "baseline.json"
    file.write_text("{}")
    monkeypatch.setattr(baseline, "FILE", file)
    monkeypatch.setitem(baseline.RUNS, "quick", {"typesetter": 1})
    assert run("--quick", "--record").exit_code == 0
    assert run("--quick").exit_code == 0
    recorded = json.loads(file.read_text())
    recorded["quick"]["typesetter"]["word_recall"] += 0.02
    file.write_text(json.dumps(recorded))
    done = run("--quick")
    assert done.exit_code == 1
    assert "typesetter: word_recall fell from" in done.output


@pytest.mark.parametrize(
    ("group", "before", "now", "holds"),
    [
        ("reportlab", 1.0, Score(39 / 40, 40), False),
        ("reportlab", 1.0, Score(0.995, 400), True),
        ("reportlab", 0.9, Score(1.0, 40), True),
        ("chromium", 1.0, Score(19 / 20, 20), True),
        ("chromium", 1.0, Score(18 / 20, 20), False),
        ("scans", 0.84, Score(0.75, 100), True),
        ("scans", 0.84, Score(0.74, 100), False),
        ("scans", 1.0, None, False),
    ],
)
def test_a_figure_may_fall_by_its_groups_tolerance(group, before, now, holds):
    results = {group: {"rows": now} if now else {}}
    assert (baseline.regressions(results, {group: {"rows": before}}) == []) == holds


def test_the_manual_gives_the_full_baseline():
    figures, manual = baseline.recorded("full"), (ROOT / "docs" / "accuracy.md").read_text()
    for name in figures["scans"]:
        values = " | ".join(f"{group[name]:.3f}" for group in figures.values())
        assert f"| `{name}` | {values} |" in manual


def test_a_folder_scores_the_same_from_its_documents_and_from_their_extractions(tmp_path):
    write_corpus(tmp_path, 3, {"reportlab": 1})
    folder, out = tmp_path / "reportlab", tmp_path / "out"
    shutil.copy(next(SAMPLES.glob("*.pdf")), folder / "unlabelled.pdf")
    (folder / "broken.pdf").write_bytes(b"%PDF-1.4")
    (folder / "broken.gold.json").write_text('{"pages": 1, "logos": []}')
    done = run(folder, "--out", out)
    assert "| `table_found_f1` | 1.000 |" in done.output
    assert "| `files_read_right` | 0.000 |" in done.output
    assert "not scored: logos\n" in done.output
    assert sorted(each.stem for each in out.iterdir()) == ["broken", "reportlab-000"]
    assert run(folder, "--extractions", out).output == done.output
    (out / "reportlab-000.json").unlink()
    lacking = run(folder, "--extractions", out).output
    assert "reportlab-000: no extraction" in lacking
    assert "| `table_found_f1` | 0.000 |" in lacking


@pytest.mark.parametrize(
    ("gold", "message"),
    [
        (None, "has no NAME.gold.json"),
        ("{", "is not JSON"),
        ("[]", "does not hold a JSON object"),
        ("{}", "has no document of that name"),
    ],
)
def test_a_bad_folder_is_refused_with_the_cause(tmp_path, gold, message):
    if gold:
        (tmp_path / "a.gold.json").write_text(gold)
    done = run(tmp_path)
    assert (done.exit_code, message in done.output) == (1, True)


def test_options_that_would_lose_something_are_refused(tmp_path):
    (tmp_path / "kept.txt").touch()
    assert "is not empty" in run("--quick", "--out", tmp_path).output
    assert "leave out --seed" in run("--record", "--seed", 5).output
