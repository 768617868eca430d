"""`pagehound extract` against its peers, on one core and with start-up."""

from __future__ import annotations

from collections.abc import Iterator

from benchmarks import peers
from benchmarks.bench import Bench
from benchmarks.inputs import Batch
from benchmarks.measuring import PAGEHOUND, Row, environment, run
from indexer.ocr.languages import data_folder, installed_languages
from indexer.options import Options

# Other work on the machine only ever adds time, so the least of a few runs is the fairest.
RUNS, SCAN_RUNS = 3, 2


def digital(bench: Bench) -> Iterator[Row]:
    """LiteParse writes Markdown, for which it too works out the layout."""
    if not (batch := bench.digital).pages:
        return
    theirs = [peers.liteparse(bench.kept), "batch-parse", batch.folder, bench.new_folder()]
    theirs += ["--format=markdown", "--num-workers=1", "--quiet"]
    commands = [
        ([*theirs, "--no-ocr"], "yes"),
        *((_extract(bench, batch), x) for x in ("yes", "no")),
    ]
    # In turns, so that a slow minute of the machine falls on all alike.
    turns = [
        [run(command, environment(figure_ocr=x), one_core=True).cpu for command, x in commands]
        for _ in range(RUNS)
    ]
    peer, ours, bare = (1000 * min(each) / batch.pages for each in zip(*turns, strict=True))
    for work, own in (("", ours), (", with no OCR in figures", bare)):
        measured = f"{own / peer:.1f} times LiteParse: {own:.0f} against {peer:.1f} ms a page"
        yield Row(f"{batch.pages} digital pages{work}", measured, "4", own <= 4 * peer)
    seconds = run([*theirs, f"--tessdata-path={data_folder(Options())}"], one_core=True).cpu
    peer = 1000 * seconds / batch.pages
    measured = f"{ours / peer:.2f} times LiteParse: {ours:.0f} against {peer:.0f} ms a page"
    yield Row("The same, with LiteParse's OCR on too, as it comes", measured)


def scans(bench: Bench) -> Iterator[Row]:
    if not (batch := bench.scans).pages:
        return
    turns = [
        (
            sum(run(["tesseract", file, "-"], one_core=True).cpu for file in batch.files),
            run(_extract(bench, batch), one_core=True),
        )
        for _ in range(SCAN_RUNS)
    ]
    stock, ours = min(stock for stock, _ in turns), min(usage for _, usage in turns)
    languages = len(installed_languages(Options()))
    yield Row(
        f"{batch.pages} scanned pages, {languages} languages installed",
        f"{ours.cpu / stock:.2f} times tesseract: "
        f"{ours.cpu / batch.pages:.2f} against {stock / batch.pages:.2f} s a page",
        "0.75",
        ours.cpu <= 0.75 * stock,
    )
    yield Row("Memory of a reader on them", f"{ours.child_mb:.0f} MB", "500", ours.child_mb < 500)


def _extract(bench: Bench, batch: Batch) -> list[object]:
    return [PAGEHOUND, "extract", batch.folder, "--out", bench.new_folder(), "--workers=1"]
