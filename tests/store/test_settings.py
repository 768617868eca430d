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


def test_the_password_is_read_and_never_shown():
    settings = Settings.parse({"PAGEHOUND_PASSWORD": "hunter2"})
    assert settings.password == "hunter2"
    assert "hunter2" not in repr(settings)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("MONGODB_URL", "postgres://ann:hunter2@db/x"),
        ("MONGODB_URL", "mongodb://ann:hunter2/x@db"),
        ("ELASTICSEARCH_URL", "ann:hunter2@search:9200"),
        ("ELASTICSEARCH_URL", "http://ann:hunter2@search:port"),
        ("BROKER_URL", "amqp://ann:hunter2@rabbit"),
        ("ELASTICSEARCH_API_KEY", "hunter2 hunter2"),
        ("NAMESPACE", "a.b"),
    ],
)
def test_a_bad_server_is_refused_without_showing_its_secret(name, value):
    with pytest.raises(SettingError, match=f"PAGEHOUND_{name} is .*Set it to") as raised:
        Settings.parse({f"PAGEHOUND_{name}": value})
    assert "hunter2" not in str(raised.value)


def test_a_replica_set_is_one_address():
    url = "mongodb://one:27017,two:27017/?replicaSet=rs"
    assert Settings.parse({"PAGEHOUND_MONGODB_URL": url}).mongodb_url == url


def test_a_search_cluster_is_a_list_of_addresses():
    def read(text):
        return Settings.parse({"PAGEHOUND_ELASTICSEARCH_URL": text}).elasticsearch_url

    assert read("https://ann:a,b@x:9200, HTTPS://y") == "https://ann:a,b@x:9200,https://y"
    with pytest.raises(SettingError, match="http://a:9200,http://b:9200"):
        read("http://a:9200,b:9200")
