"""Searches by users with grants, in turns with the same searches by someone with full access."""

from __future__ import annotations

import random
import shutil
import time
from collections.abc import Iterator
from contextlib import closing
from itertools import cycle
from statistics import quantiles

from benchmarks import corpus
from benchmarks.bench import Bench
from benchmarks.measuring import Row, environment
from benchmarks.searching import UNITS, WARMING, Times, built_library, queries_for
from benchmarks.serving import Client, served
from store.access.accounts import Accounts
from store.access.tokens import Tokens
from store.library import Library
from store.settings import Settings

USERS, GRANTS_OF_EACH = 200, 5
ASKING = 20


def search(bench: Bench) -> Iterator[Row]:
    built, data = built_library(bench, UNITS // 10), bench.new_folder()
    shutil.copytree(built.data, data, dirs_exist_ok=True)
    with closing(Library.open(Settings(data=data))) as library:
        full, (broad, *narrow) = Tokens(library.catalog).create("full", False), _tokens(library)
    groups = {"full": [full], "five folders": narrow, "every folder": [broad]}
    times: dict[str, list[float]] = {name: [] for name in groups}
    with served(environment(data=data)) as server, closing(Client(server)) as client:
        turns = [(name, cycle(tokens)) for name, tokens in groups.items()]
        for typed in queries_for(built):
            turns.append(turns.pop(0))  # whoever is first warms the caches for the others
            for name, tokens in turns:
                started = time.perf_counter()
                client.search(typed, token=next(tokens))
                times[name].append(1000 * (time.perf_counter() - started))
    cuts = {name: quantiles(each[WARMING:], n=20) for name, each in times.items()}
    whole, *_ = found = [Times(each[9], each[18]) for each in cuts.values()]
    yield Row(f"Search in {built.units:,} units with full access", str(whole))
    for name, own in list(zip(groups, found, strict=True))[1:]:
        ratio = own.median / whole.median
        work = f"That by one of {USERS} users, who may read {name}"
        yield Row(work, f"{ratio:.2f} times: {own}", "1.2", ratio <= 1.2)


def _tokens(library: Library) -> list[str]:
    """The first one's user may read the folder above all the others."""
    accounts, tokens, rng = Accounts(library.catalog), Tokens(library.catalog), random.Random(0)
    users = [accounts.add(f"user{number}") for number in range(USERS)]
    for user in users:
        for box in rng.sample(range(corpus.FOLDERS), GRANTS_OF_EACH):
            accounts.grant(user.name, f"/archive/box-{box}", can_write=False)
    accounts.grant(users[0].name, "/archive", can_write=False)
    return [tokens.create(user.name, False, user.id) for user in users[: ASKING + 1]]
