"""Runs the workload, and injects a fault into each few steps of it."""

from __future__ import annotations

import random
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from enum import StrEnum

import psutil

from benchmarks.faults.cluster import SEARCH_NODES, Cluster
from benchmarks.faults.deployment import Deployment
from benchmarks.faults.user import User, tries
from benchmarks.faults.workload import Step

STEPS_FOR_A_FAULT = 3
# Long enough for those steps' files to be read and indexed, so that a fault can meet any stage.
LATEST_SECONDS = 0.6
# The next fault waits until no more than this is unfinished, or nothing would ever be read.
MOST_UNFINISHED = 8
# A server stays down until the steps are done, which takes a failover, but within these bounds.
OUTAGE_SECONDS = (3.0, 20.0)
# Longer than a worker pauses after an error, so that it meets the full disk twice.
FULL_DISK_SECONDS = 7.0


class Fault(StrEnum):
    WORKER = "worker"
    READER = "reading process"
    WEB = "web process"
    SERVER = "web server"
    PRIMARY = "MongoDB primary"
    SEARCH_NODE = "search node"
    REDIS = "Redis"
    DISK = "full disk"


_OF_PROCESSES = (Fault.WORKER, Fault.READER, Fault.WEB, Fault.SERVER)
_OF_SERVERS = (Fault.PRIMARY, Fault.SEARCH_NODE, Fault.REDIS)


def schedule(chance: random.Random, kills: int, on_cluster: bool, fills: bool) -> list[Fault]:
    """As many of each kind, in a random order."""
    kinds = _OF_SERVERS * on_cluster + _OF_PROCESSES
    faults = [kinds[number % len(kinds)] for number in range(kills)]
    chance.shuffle(faults)
    if fills:
        faults.insert(chance.randint(0, kills), Fault.DISK)
    return faults


class Injector:
    def __init__(
        self, seed: int, deployment: Deployment, user: User, cluster: Cluster | None
    ) -> None:
        self._chance = random.Random(seed)
        self._deployment = deployment
        self._user = user
        self._cluster = cluster
        self.injected: Counter[Fault] = Counter()
        self.during_work = 0

    def run(self, steps: Sequence[Step], kills: int) -> Iterator[Fault]:
        """Gives each fault once it is over."""
        user, can_fill, left = self._user, self._deployment.disk.can_fill, list(steps)
        with ThreadPoolExecutor(1) as pool:
            for fault in schedule(self._chance, kills, bool(self._cluster), can_fill):
                self._await_calm()
                these, left = left[:STEPS_FOR_A_FAULT], left[STEPS_FOR_A_FAULT:]
                taking = pool.submit(take_all, user, these)
                time.sleep(self._chance.uniform(0, LATEST_SECONDS) * self._chance.random())
                self.during_work += not taking.done() or user.backlog() > 0
                self._inject(fault, self._chance.random(), taking)
                self.injected[fault] += 1
                taking.result()
                yield fault
        take_all(user, left)

    def _await_calm(self) -> None:
        for each in self._deployment.processes:
            each.await_start()
        for _ in tries("the workers to catch up"):
            if self._user.backlog() <= MOST_UNFINISHED:
                return

    def _inject(self, fault: Fault, choice: float, taking: Future[None]) -> None:
        """`choice` picks the victim among those there are, so that it costs one random number."""
        deployment = self._deployment
        match fault:
            case Fault.WORKER:
                deployment.workers[int(choice * len(deployment.workers))].kill_and_restart()
            case Fault.SERVER:
                deployment.server.kill_and_restart()
            case Fault.READER | Fault.WEB:
                self._kill_child(fault, choice, taking)
            case Fault.DISK:
                with deployment.disk.full():
                    time.sleep(FULL_DISK_SECONDS)
            case _:
                self._kill_server(fault, choice, taking)

    def _kill_child(self, fault: Fault, choice: float, taking: Future[None]) -> None:
        deployment = self._deployment
        for _ in tries(f"a {fault} to kill"):
            victims = deployment.readers() if fault is Fault.READER else deployment.web_processes()
            with suppress(IndexError, psutil.NoSuchProcess):
                victims[int(choice * len(victims))].kill()
                return
            if fault is Fault.READER and taking.done() and not self._user.backlog():
                self._user.have_one_read_again()  # readers start only when there is work

    def _kill_server(self, fault: Fault, choice: float, taking: Future[None]) -> None:
        assert self._cluster
        if fault is Fault.PRIMARY:
            self._cluster.kill(self._cluster.primary())
        else:
            node = SEARCH_NODES[int(choice * len(SEARCH_NODES))]
            self._cluster.kill("redis" if fault is Fault.REDIS else node)
        shortest, longest = OUTAGE_SECONDS
        time.sleep(shortest)
        wait([taking], longest - shortest)
        self._cluster.up()


def take_all(user: User, steps: Sequence[Step]) -> None:
    for step in steps:
        user.take(step)
