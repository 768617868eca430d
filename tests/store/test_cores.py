"""CPU quotas, in files as the kernel writes them."""

import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from store.system.cores import usable_cores

V1 = "4:memory:/docker/a1\n2:cpu,cpuacct:/docker/a1\n0::/\n"
PERIOD = {"cpu/cpu.cfs_period_us": "100000\n"}


def machine(root, groups, files):
    named = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in (named | {"proc/self/cgroup": groups}).items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return root


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/\n", {"cpu.max": "250000 100000\n"}, 3),
        ("0::/\n", {"cpu.max": "10000 100000\n"}, 1),
        ("0::/\n", {"cpu.max": "max 100000\n"}, 64),
        ("0::/\n", {"cpu.max": "9900000 100000\n"}, 64),
        ("0::/pod/a\n", {"pod/a/cpu.max": "max 100000\n", "pod/cpu.max": "200000 100000\n"}, 2),
        (V1, PERIOD | {"cpu/cpu.cfs_quota_us": "400000\n"}, 4),
        (V1, PERIOD | {"cpu/cpu.cfs_quota_us": "-1\n"}, 64),
    ],
)
def test_a_quota_bounds_the_cores(tmp_path, monkeypatch, groups, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    assert usable_cores(machine(tmp_path, groups, files)) == cores


@given(
    st.sampled_from(["0::/\n", V1]) | st.text("0:cpu,/a\n"),
    st.text("0123456789 -max\n", max_size=20),
)
def test_whatever_the_files_say_there_is_a_core(tmp_path, groups, quota):
    assert 1 <= usable_cores(machine(tmp_path, groups, {"cpu.max": quota})) <= os.cpu_count()
