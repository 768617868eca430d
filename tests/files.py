"""Small real files, and the real command, for the tests of everything above the indexer."""

import json
import os
import re
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.request import urlopen

from reportlab.pdfgen.canvas import Canvas

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "samples"
NO_MODELS = ROOT / "tests" / "no such folder"
PAGEHOUND = str(Path(sys.executable).with_name("pagehound"))
CROSSING = "healthy marsh fifteen years"  # one sentence of the sample report, on two pages


def write_pdf(path, *pages):
    path.parent.mkdir(parents=True, exist_ok=True)
    canvas = Canvas(str(path), invariant=True)
    for text in pages:
        canvas.drawString(72, 500, text)
        canvas.showPage()
    canvas.save()
    return path


def numbered_pages(count):
    return [f"This sheet carries the code word marker{number}x." for number in range(1, count + 1)]


def environment(data, **settings):
    named = {f"PAGEHOUND_{name.upper()}": str(value) for name, value in settings.items()}
    return {**os.environ, "PAGEHOUND_DATA": str(data), **named}


def pagehound(*arguments, data, cwd=None, stdin=None, command=PAGEHOUND, **settings):
    return subprocess.run(
        [command, *map(str, arguments)],
        env=environment(data, **settings),
        cwd=cwd,
        input=stdin,
        capture_output=True,
        text=True,
        check=False,
    )


def until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never came true"
        time.sleep(0.05)
    return result


def get_json(url):
    with urlopen(url) as answer:
        return json.load(answer)


@contextmanager
def serving(*arguments, data, cwd=None, command=PAGEHOUND, **settings):
    """Gives the process, with its address as `url`."""
    process = subprocess.Popen(
        [command, "serve", "--port", "0", *map(str, arguments)],
        env=environment(data, **settings),
        cwd=cwd,
        stderr=(log := data.with_name(f"{data.name}.log").open("w")),
    )
    try:
        said = until(lambda: process.poll() is not None or "Ctrl-C" in Path(log.name).read_text())
        assert said and process.poll() is None, Path(log.name).read_text()
        process.url = re.search(r"http://\S+(?=/)", Path(log.name).read_text())[0]
        yield process
    finally:
        process.terminate()
        process.wait()
        log.close()


def wait_for_indexed(url, count):
    until(lambda: get_json(f"{url}/api/v1/status")["documents"]["indexed"] == count)
