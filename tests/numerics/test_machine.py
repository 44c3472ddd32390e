import os

import pytest

from drifter.numerics import machine
from drifter.study import limits


@pytest.fixture
def job(tmp_path, monkeypatch):
    """A node of 64 cores, with the cgroup files and the variables that a test gives."""
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(os, "environ", {})
    monkeypatch.setattr(machine, "_CGROUPS", tmp_path)
    monkeypatch.setattr(machine, "_OWN_CGROUPS", tmp_path / "own")

    def give(given):
        for name, text in given.items():
            if name.isupper():
                os.environ[name] = text
            else:
                (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
                (tmp_path / name).write_text(text)

    return give


@pytest.mark.parametrize(
    ("given", "cores"),
    [
        ({}, 64),
        ({"cpu.max": "max 100000", "SLURM_CPUS_PER_TASK": "many", "NSLOTS": "0"}, 64),
        ({"cpu.max": "250000 100000"}, 3),
        ({"own": "0::/job/step", "job/cpu.max": "400000 100000", "job/step/cpu.max": "max 100000"}, 4),
        ({"own": "2:cpu,cpuacct:/a\n0::/", "cpu/a/cpu.cfs_quota_us": "50000", "cpu/a/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
        ({"SLURM_CPUS_PER_TASK": "6", "SLURM_CPUS_ON_NODE": "12"}, 6),
        ({"SLURM_CPUS_ON_NODE": "128"}, 64),
    ],
)
def test_the_cores_are_the_fewest_that_anything_gives_the_job(job, given, cores):
    job(given)
    assert machine.cores() == cores


@pytest.mark.parametrize(
    "given",
    [
        {"own": "0::/job/step", "job/memory.max": str(200 * 2**20), "job/step/memory.max": "max"},
        {"own": "4:memory:/job", "memory/job/memory.limit_in_bytes": str(200 * 2**20)},
        {"SLURM_MEM_PER_NODE": "200"},
        {"SLURM_MEM_PER_CPU": "10", "SLURM_CPUS_ON_NODE": "20"},
    ],
)
def test_the_memory_given_to_a_job_holds_its_threads_back(job, given):
    job(given)
    assert machine.free_memory() == 200 * 2**20
    assert limits.default_threads(1) == 1
