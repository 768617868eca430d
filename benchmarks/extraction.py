"""`pagehound extract` against its peers, on one core and with start-up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from benchmarks import peers
from benchmarks.bench import Bench
from benchmarks.inputs import Batch
from benchmarks.measuring import PAGEHOUND, Row, environment, run
from indexer.options import Options
from indexer.reading.ocr_languages import data_folder, installed_languages

# Other work on the machine only ever adds time, so the least of a few runs is the fairest.
RUNS = 3


def digital(bench: Bench) -> Iterator[Row]:
    """LiteParse writes Markdown, for which it too works out the layout."""
    if not (batch := bench.digital).pages:
        return
    theirs = [peers.liteparse(bench.kept), "batch-parse", batch.folder, bench.new_folder()]
    theirs += ["--format=markdown", "--num-workers=1", "--quiet"]
    peer = _least([*theirs, "--no-ocr"], batch)
    ours, bare = (_least(_extract(bench, batch), batch, figure_ocr=x) for x in ("yes", "no"))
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
    stock = sum(run(["tesseract", file, "-"], one_core=True).cpu for file in batch.files)
    ours = run(_extract(bench, batch), one_core=True)
    languages = len(installed_languages(Options()))
    yield Row(
        f"{batch.pages} scanned pages, {languages} languages installed",
        f"{ours.cpu / stock:.2f} times tesseract: "
        f"{ours.cpu / batch.pages:.2f} against {stock / batch.pages:.2f} s a page",
        "1",
        ours.cpu <= stock,
    )
    yield Row("Memory of a reader on them", f"{ours.child_mb:.0f} MB", "500", ours.child_mb < 500)


def _extract(bench: Bench, batch: Batch) -> list[object]:
    return [PAGEHOUND, "extract", batch.folder, "--out", bench.new_folder(), "--workers=1"]


def _least(command: Sequence[object], batch: Batch, **settings: str) -> float:
    """In milliseconds of processor time a page."""
    seconds = min(run(command, environment(**settings), one_core=True).cpu for _ in range(RUNS))
    return 1000 * seconds / batch.pages
