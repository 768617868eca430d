import pytest

from store.errors import SettingError
from store.settings import Settings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_environment_wins_over_the_dotenv_file(tmp_path, monkeypatch, encoding):
    lines = "PAGEHOUND_LANGUAGES=tur, DEU\r\nPAGEHOUND_MAX_PAGES=5\r\n"
    (tmp_path / ".env").write_bytes(lines.encode(encoding))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PAGEHOUND_MAX_PAGES", "7")
    options = Settings.load().indexer_options()
    assert (options.languages, options.max_pages) == (("tur", "deu"), 7)


@pytest.mark.parametrize(("name", "value"), [("WORKERS", "0"), ("OCR_ENGINE", "x"), ("URL", "x")])
def test_a_bad_value_is_named_with_what_would_do(name, value):
    with pytest.raises(SettingError, match=f"PAGEHOUND_{name} is '{value}'. Set it to"):
        Settings.parse({f"PAGEHOUND_{name}": value})


def test_a_password_is_not_silently_ignored():
    with pytest.raises(SettingError, match="no login"):
        Settings.parse({"PAGEHOUND_PASSWORD": "secret"})
