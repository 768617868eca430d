"""A short run of `python -m benchmarks faults`, and that its verdict can be a bad one."""

from click.testing import CliRunner

from benchmarks.faults import verdict
from benchmarks.faults.command import faults
from benchmarks.faults.user import Outcome, User
from benchmarks.faults.workload import Action, workload


def test_a_dozen_kills_and_a_full_disk_lose_nothing():
    done = CliRunner().invoke(faults, ["--kills=12"], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    assert "3 worker, 3 reading process, 3 web process, 3 web server" in done.output


def test_the_workload_is_seeded_and_has_every_action():
    assert workload(1, 39) == workload(1, 39) != workload(2, 39)
    assert {step.action for step in workload(1, 300).steps} == set(Action)


def test_each_kind_of_loss_is_counted(tmp_path):
    planned = workload(1, 100)
    documents = {file.id: {"category": file.category} for file in planned.kept.values()}
    sentences = [(file.id, file.word) for file in planned.kept.values()]
    calm = Outcome(documents, sentences, {"hits": len(sentences)})
    file, gone = next(x for x in planned.kept.values() if x.category), planned.gone[0]
    others = [each for each in sentences if each[0] != file.id]
    harmed = Outcome(documents | {file.id: {}}, [*others, (gone.id, gone.word)], calm.totals)

    def cases(outcome):
        return [each.cases for each in verdict.losses(User(0, tmp_path), planned, outcome)]

    assert (cases(calm), verdict.differences(calm, calm)) == ([[], [], []], [])
    assert cases(harmed) == [[file.name], [file.name], [gone.name]]
    assert len(verdict.differences(harmed, calm)) == 3
