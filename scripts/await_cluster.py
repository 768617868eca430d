"""For `scripts/services`: waits until a cluster is whole. Arguments: KIND NAME ADDRESSES SECONDS"""

from __future__ import annotations

import json
import sys
import time
from contextlib import closing
from typing import Any
from urllib.request import urlopen

from pymongo import MongoClient
from pymongo.errors import OperationFailure, PyMongoError

PAUSE_SECONDS = 0.3
_NOT_YET_INITIALIZED = 94


def has_replica_set(name: str, addresses: list[str]) -> bool:
    """Founds it, if that is still to be done."""
    client: MongoClient[dict[str, Any]] = MongoClient(addresses[0], directConnection=True)
    with closing(client):
        try:
            members = client.admin.command("replSetGetStatus")["members"]
        except OperationFailure as error:
            if error.code == _NOT_YET_INITIALIZED:
                members = [{"_id": number, "host": each} for number, each in enumerate(addresses)]
                client.admin.command("replSetInitiate", {"_id": name, "members": members})
            return False
    states = sorted(member["stateStr"] for member in members)
    return states == ["PRIMARY", *["SECONDARY"] * (len(addresses) - 1)]


def has_search_cluster(name: str, addresses: list[str]) -> bool:
    with urlopen(f"http://{addresses[0]}/_cluster/health", timeout=10) as answer:
        health = json.load(answer)
    return (health["number_of_nodes"], health["status"]) == (len(addresses), "green")


def main(kind: str, name: str, addresses: str, seconds: str) -> str | None:
    is_whole = has_replica_set if kind == "mongodb" else has_search_cluster
    deadline, reason = time.monotonic() + int(seconds), "A member is missing."
    while time.monotonic() < deadline:
        try:
            if is_whole(name, addresses.split(",")):
                return None
        except (OSError, PyMongoError) as error:
            reason = str(error)
        time.sleep(PAUSE_SECONDS)
    return reason


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
