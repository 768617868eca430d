import ssl
from contextlib import closing

import pytest

from jobs.broker.connection import Broker
from store.settings import Settings


@pytest.mark.parametrize(
    ("url", "check"),
    [
        ("rediss://127.0.0.1/3", ssl.CERT_REQUIRED),
        ("rediss://:my_ssl_secret@127.0.0.1/3", ssl.CERT_REQUIRED),
        ("rediss://127.0.0.1/3?ssl_ca_certs=ca.pem", ssl.CERT_REQUIRED),
        ("rediss://127.0.0.1/3?ssl_cert_reqs=none", ssl.CERT_NONE),
    ],
)
def test_the_certificate_is_checked_unless_the_url_says_otherwise(tmp_path, url, check):
    with closing(Broker(Settings(data=tmp_path, broker_url=url))) as broker:
        unopened = broker.app.connection_for_write()
        assert (unopened.virtual_host, unopened.ssl["ssl_cert_reqs"]) == ("3", check)
