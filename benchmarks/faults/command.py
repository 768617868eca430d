"""`python -m benchmarks faults`"""

from __future__ import annotations

import shutil
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

import click

from benchmarks.faults import verdict
from benchmarks.faults.cluster import Cluster
from benchmarks.faults.deployment import READERS_IN_A_WORKER, WORKERS, Deployment
from benchmarks.faults.injection import STEPS_FOR_A_FAULT, Fault, Injector, take_all
from benchmarks.faults.user import Outcome, User
from benchmarks.faults.verdict import Finding
from benchmarks.faults.workload import Workload, workload
from scripts.reporting import StatusLine, duration

CASES_SHOWN = 10


@click.command()
@click.option("--kills", default=100, type=click.IntRange(1), help="How many; 100 by default.")
@click.option("--seed", default=1, help="Chooses the steps, the faults and their moments.")
@click.option("--cluster", "on_cluster", is_flag=True, help="Start a cluster, and kill in it too.")
def faults(kills: int, seed: int, on_cluster: bool) -> None:
    """Kill at random while files are added, changed, labelled and removed, and fill the disk once.

    Exits with 1, and keeps the logs, if the library ends other than after a calm run.
    """
    started, planned = time.monotonic(), workload(seed, (kills + 1) * STEPS_FOR_A_FAULT)
    folder = Path(tempfile.mkdtemp(prefix="pagehound-faults."))
    click.echo(f"The logs are in {folder}.", err=True)
    with ExitStack() as stack:
        cluster = stack.enter_context(closing(Cluster())) if on_cluster else None
        if cluster:
            cluster.up()
        servers = cluster.settings if cluster else {}
        calm = _calm_run(Deployment(folder / "calm", servers), planned)
        deployment = stack.enter_context(closing(Deployment(folder / "faults", servers)))
        user, status = User(deployment.port, deployment.watched), StatusLine()
        injector = Injector(seed, deployment, user, cluster)
        for count, _ in enumerate(injector.run(planned.steps, kills), 1):
            if status.is_due():
                status.show(f"{count:,} faults in {duration(time.monotonic() - started)}")
        findings = _findings(deployment, user, planned, calm)
    click.echo(f"Seed {seed}, {len(planned.steps):,} steps, {duration(time.monotonic() - started)}")
    _report(injector, user, findings)
    if any(each.cases for each in findings):
        raise SystemExit(1)
    shutil.rmtree(folder)


def _calm_run(deployment: Deployment, planned: Workload) -> Outcome:
    with closing(deployment):
        user = User(deployment.port, deployment.watched)
        take_all(user, planned.steps)
        return verdict.settled(user, planned)


def _findings(
    deployment: Deployment, user: User, planned: Workload, calm: Outcome
) -> list[Finding]:
    outcome = verdict.settled(user, planned)
    compared = f"{len(calm.documents):,} documents and {len(calm.sentences):,} sentences"
    readers = str(WORKERS * READERS_IN_A_WORKER)
    return [
        *verdict.losses(user, planned, outcome),
        Finding("Differences from the calm run", verdict.differences(outcome, calm), compared),
        Finding("Faults that `check` finds", deployment.check()),
        Finding("Readers left idle", verdict.idle_readers(deployment, user, planned), readers),
        Finding("Wrong answers, such as a 500", user.errors),
        Finding("Files that failed on the way", verdict.logged(deployment, verdict.FAILED_FILE)),
        Finding("Tracebacks in the logs", verdict.logged(deployment, verdict.TRACEBACK)),
    ]


def _report(injector: Injector, user: User, findings: list[Finding]) -> None:
    injected = injector.injected
    click.echo("| What | Count |\n|---|---|")
    click.echo(f"| Faults | {', '.join(f'{injected[x]:,} {x}' for x in Fault if injected[x])} |")
    click.echo(f"| With a request or a document under way | {injector.during_work:,} |")
    click.echo(f"| Requests that had to be repeated | {user.repeated:,} |")
    for subject, cases, among in findings:
        click.echo(f"| {subject} | {len(cases):,}{f' of {among}' * bool(among)} |")
    if not injected[Fault.DISK]:
        click.echo("The disk was not filled: that needs Linux, and the right to use `unshare`.")
    for subject, cases, _ in findings:
        for case in cases[:CASES_SHOWN]:
            click.echo(f"{subject}: {case}")
