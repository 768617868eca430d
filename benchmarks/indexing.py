"""`pagehound index`: its cost over extraction, and how it grows with workers, pages and files."""

from __future__ import annotations

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from pathlib import Path

from benchmarks import inputs
from benchmarks.bench import Bench
from benchmarks.measuring import PAGEHOUND, Row, Usage, environment, run
from benchmarks.serving import Client, served

STARTS = 5
COMMON_WORD = "the kind:document"
SEARCH_EVERY_SECONDS = 0.25


def overhead(bench: Bench) -> Iterator[Row]:
    for name, batch in (("digital pages", bench.digital), ("scans", bench.scans)):
        if not batch.pages:
            continue
        extract = [PAGEHOUND, "extract", batch.folder, "--out", bench.new_folder(), "--workers=1"]
        alone = run(extract, one_core=True)
        ratio = _index(batch.folder, data := bench.new_folder(), 1, one_core=True).cpu / alone.cpu
        yield Row(f"`index` against `extract`, {name}", f"{ratio:.2f} times", "1.3", ratio <= 1.3)
        catalog, index = (
            disk_bytes(data, each) / batch.pages for each in ("catalog*", "index/**/*")
        )
        sizes = f"{catalog / 1000:.0f} kB a page in the catalog, {index / 1000:.0f} in the index"
        yield Row(f"Disk for {name}", sizes)


def workers(bench: Bench) -> Iterator[Row]:
    jobs = {}
    if bench.scans.pages:
        pages = bench.sized(500)
        scan = inputs.long_scan(bench.scans, pages, bench.new_folder() / "long.pdf")
        jobs = {f"{len(bench.scans.files)} scans": bench.scans.folder, f"a {pages}-page scan": scan}
        short = bench.new_folder() / "short.pdf"
        jobs["a lone scan of 8 pages"] = inputs.long_scan(bench.scans, 8, short)
    if bench.digital.pages:
        count = bench.sized(200)
        jobs[f"{count} digital files"] = inputs.copies(bench.digital, count, bench.new_folder())
    yield _two_cores(bench)
    for name, path in jobs.items():
        one, two = (_index(path, bench.new_folder(), count) for count in (1, 2))
        ratio = one.wall / two.wall
        measured = (
            f"{ratio:.2f} times as fast: {two.wall:.1f} against {one.wall:.1f} s, "
            f"with {two.cpu / two.wall:.2f} and {one.cpu / one.wall:.2f} cores busy"
        )
        yield Row(f"Two workers against one, {name}", measured, "1.7", ratio >= 1.7)


def _two_cores(bench: Bench) -> Row:
    """Two cores that share one processor, as rented ones often do, are less than twice one."""
    files = bench.scans.files[:5] or bench.digital.files[:10]

    def extract() -> float:
        return run([PAGEHOUND, "extract", *files, "--out", bench.new_folder(), "--workers=1"]).wall

    alone = extract()
    with ThreadPoolExecutor(2) as pool:
        together = max(each.result() for each in [pool.submit(extract), pool.submit(extract)])
    work = "The most that this machine allows: two separate runs at once"
    return Row(work, f"{2 * alone / together:.2f} times as fast")


def first_hits(bench: Bench) -> Iterator[Row]:
    """A client searches while the folder is indexed. A hit is a file that has a common word."""
    count = bench.sized(1000)
    folder = inputs.mixed_files(bench.digital, bench.scans, count, bench.new_folder())
    data, totals = bench.new_folder(), []
    with (
        served(environment(data=data)) as server,
        closing(Client(server)) as client,
        ThreadPoolExecutor(1) as pool,
    ):
        client.search(COMMON_WORD)  # the first search loads what the others need
        started, indexing = time.perf_counter(), pool.submit(_index, folder, data, 2)
        has_ended = False
        while not has_ended:
            has_ended = bool(wait([indexing], SEARCH_EVERY_SECONDS).done)
            totals.append((client.search(COMMON_WORD), time.perf_counter() - started))
        whole = indexing.result().wall
    first, most = (
        next(seconds for total, seconds in totals if total >= max(1, share * totals[-1][0]))
        for share in (0, 0.9)
    )
    measured = f"the first after {first:.1f} s, 90% after {most:.0f} s, all after {whole:.0f} s"
    yield Row(f"Hits while a mixed folder of {count:,} files is indexed", measured)


def long_files(bench: Bench) -> Iterator[Row]:
    if not bench.digital.pages:
        return
    sizes = bench.sized(200), bench.sized(2000)
    files = (
        inputs.long_pdf(bench.digital, size, bench.new_folder() / "long.pdf") for size in sizes
    )
    short, long = (_index(file, bench.new_folder(), 2) for file in files)
    work, ratio = f"A PDF of {sizes[1]:,} of the digital pages", long.cpu / short.cpu
    yield Row(f"{work}, against {sizes[0]:,}", f"{ratio:.1f} times the time", "10", ratio <= 10)
    memory = f"{long.child_mb:.0f} MB in a reader, {long.command_mb:.0f} in the command"
    yield Row("Memory for it", memory, "500", max(long.child_mb, long.command_mb) < 500)


def many_files(bench: Bench) -> Iterator[Row]:
    sizes, data = (bench.sized(3000), bench.sized(10_000)), bench.new_folder()
    few, many = (inputs.small_files(size, bench.new_folder()) for size in sizes)
    peaks = _index(few, bench.new_folder(), 2).command_mb, _index(many, data, 2).command_mb
    yield Row(
        f"Memory of `index` on {sizes[0]:,} and {sizes[1]:,} files",
        f"{peaks[0]:.0f} and {peaks[1]:.0f} MB",
    )
    again = _index(many, data, 2).wall
    yield Row(f"`index` again over {sizes[1]:,} files", f"{again:.2f} s", "2", again < 2)
    for words, reach in ((["--help"], 0.3), (["search", "river"], 0.6)):
        times = sorted(run([PAGEHOUND, *words], environment(data=data)).wall for _ in range(STARTS))
        usual = times[STARTS // 2]
        yield Row(f"`pagehound {words[0]}`", f"{usual:.2f} s", str(reach), usual < reach)


def disk_bytes(folder: Path, pattern: str) -> int:
    return sum(path.stat().st_size for path in folder.glob(pattern) if path.is_file())


def _index(path: Path, data: Path, count: int, one_core: bool = False) -> Usage:
    return run([PAGEHOUND, "index", path, f"--workers={count}"], environment(data=data), one_core)
