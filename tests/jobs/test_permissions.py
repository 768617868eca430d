"""A real worker that may not read everything, even where the tests run as root."""

import os
import subprocess
from contextlib import contextmanager

from store.catalog.records import State
from tests.files import PAGEHOUND, environment, pagehound, until

POWERLESS = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] * (os.getuid() == 0)


@contextmanager
def following(library, *folders):
    command = [*POWERLESS, PAGEHOUND, "worker", *folders]
    variables = environment(library.settings.data, poll_seconds=1)
    with subprocess.Popen(command, env=variables) as worker:
        try:
            yield
        finally:
            worker.terminate()


def test_what_cannot_be_read_is_kept_or_waited_for(open_library, tmp_path):
    library, folder, share = open_library(), tmp_path / "in", tmp_path / "share"
    for path in (folder / "closed" / "a.txt", folder / "gone.txt", share / "b.txt"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"This is {path.name}.")
    pagehound("index", folder, share, data=library.settings.data)
    (folder / "private.txt").write_text("Not yet for you.")
    for path in (folder / "closed", folder / "private.txt"):
        path.chmod(0)
    (folder / "gone.txt").unlink()
    share.rename(tmp_path / "away")

    def states():
        return {each.name: each.state for each in library.all_records()}

    kept = dict.fromkeys(("a.txt", "b.txt"), State.INDEXED)
    with following(library, folder, share):
        until(lambda: states() == kept | {"private.txt": State.FAILED})
        (folder / "private.txt").chmod(0o600)
        until(lambda: states() == kept | {"private.txt": State.INDEXED})
    (folder / "closed").chmod(0o700)


def test_a_mistyped_folder_is_refused(tmp_path):
    done = pagehound("worker", tmp_path / "typo", data=tmp_path)
    assert (done.returncode, "no folder" in done.stderr) == (2, True)
