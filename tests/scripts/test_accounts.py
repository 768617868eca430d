"""The commands for accounts and rights."""

from contextlib import closing

from store.access.account_logins import AccountLogins
from store.library import Library
from store.settings import Settings
from tests.accounts import library_of
from tests.documents import texts
from tests.files import pagehound, serving
from tests.scripts.test_mcp import ask


def test_from_the_first_account_to_an_export_and_an_assistant(tmp_path):
    data = tmp_path / "data"
    for folder, text in (("open", "Wheat is ripe."), ("shut", "Wheat is hidden.")):
        (tmp_path / "docs" / folder).mkdir(parents=True)
        (tmp_path / "docs" / folder / "a.txt").write_text(text)

    def run(line, status=0, stdin=None, data=data):
        done = pagehound(*line.split(), data=data, cwd=tmp_path, stdin=stdin)
        assert done.returncode == status, (line, done.stderr)
        return done.stdout or done.stderr

    run("index docs")
    assert "needs a login" in run("user add Clerk --password-stdin", stdin="\ufeffan oak\r\n")
    assert "Choose another" in run("user add clerk --password-stdin", 2, "elm\n")
    assert "no account or group" in run("grant office docs/open", 2)
    run("group add office clerk")
    assert "no folder" in run("grant office docs/opne", 2)
    run("grant office docs/open/")
    assert "no grant of its own" in run("revoke clerk docs/open", 2)
    assert run("user list") == f"clerk\t@office\n@office\tread-only\t{tmp_path}/docs/open\n"
    token = run("token create own --user clerk").strip()
    with serving("--no-worker", data=data) as server:
        _, [found] = ask(
            tmp_path / "none", [("search", {"query": "wheat"})], "--url", server.url, token=token
        )
    assert ("ripe" in str(found), "hidden" in str(found)) == (True, False)

    run("export out")
    run("import out", data=tmp_path / "new")
    assert "office may read" in run("audit", data=tmp_path / "new")
    with closing(Library.open(Settings(data=tmp_path / "new"))) as library:
        assert AccountLogins(library.catalog).verified("clerk", "an oak", "192.0.2.1")
        assert texts(library_of(library, "clerk"), "wheat") == ["Wheat is ripe."]
    assert "the last" in run("user remove clerk")
