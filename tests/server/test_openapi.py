"""The OpenAPI description is true, as schemathesis finds on a real server."""

import json
import subprocess
import sys
from pathlib import Path

from tests.files import get_json, serving


def test_every_api_route_is_described(client):
    described = client.get("/api/v1/openapi.json").json["paths"]
    rules = [
        rule for rule in client.application.url_map.iter_rules() if rule.rule.startswith("/api/")
    ]
    own = [rule for rule in rules if not rule.endpoint.startswith(("openapi.", "reference."))]
    assert sum(map(len, described.values())) == len(own)


def test_schemathesis_finds_no_fault(sample_data, tmp_path):
    with serving("--no-worker", data=sample_data) as server:
        report = get_json(f"{server.url}/api/v1/documents?name=estuary")["documents"][0]["id"]
        described = get_json(f"{server.url}/api/v1/openapi.json")
        for path in described["paths"].values():  # so that it reaches a real document
            for parameter in path.get("get", {}).get("parameters", ()):
                if example := {"document_id": report, "number": 1, "index": 1}.get(
                    parameter["name"]
                ):
                    parameter["example"] = example
        (tmp_path / "api.json").write_text(json.dumps(described))
        # Flask refuses every method that a route lacks in the same way, so one stands for all.
        (tmp_path / "schemathesis.toml").write_text('phases.coverage.unexpected-methods = ["PUT"]')
        done = subprocess.run(
            [
                Path(sys.executable).with_name("schemathesis"),
                *("run", "api.json", f"--url={server.url}", "--checks=all", "--seed=1"),
                *("--max-examples=5", "--phases=examples,coverage,fuzzing", "--no-color"),
            ],
            cwd=tmp_path,
            capture_output=True,
            text=True,
            check=False,
        )
    assert done.returncode == 0, done.stdout[-8000:] + done.stderr
    assert "nresolvable" not in done.stdout
