"""Opt-in, as root on Linux: a one-node Slurm on loopback, and hosts that are network namespaces."""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import pytest
import xarray as xr

import drifter
from tests.helpers import load
from tests.study.processes import DRIFTER, ROOT, Process, free_port, scheduler, tasks_under_way, wait_for, worker

pytestmark = pytest.mark.slow

SLURM_CONF = """
ClusterName=drifter
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=all Nodes=ALL Default=YES State=UP
"""


def needs(*programs):
    if missing := [name for name in programs if not shutil.which(name)]:
        pytest.skip(f"needs {', '.join(missing)}: Debian's slurmctld, slurmd, slurm-client, munge and iproute2")
    if os.geteuid():
        pytest.skip("needs root")


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=60).stdout.strip()


def assert_as_unbroken(study):
    unbroken = drifter.run(study, "unbroken", report=False)
    xr.testing.assert_identical(load(study.parent / "out"), load(unbroken.folder))


@pytest.fixture
def slurm(monkeypatch):
    needs("munged", "slurmctld", "slurmd", "sbatch")
    host = socket.gethostname().partition(".")[0]
    if not socket.gethostbyname(host).startswith("127."):
        pytest.skip("Slurm listens where the host's name leads, and that is not loopback")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.chmod(0o755)
        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "slurm.conf").write_text(
            SLURM_CONF.format(host=host, folder=folder, ports=(free_port(), free_port()))
        )
        monkeypatch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
        munge = stack.enter_context(Process("munged", "--foreground", f"--socket={folder}/munge.socket", *files))
        munge.reach((folder / "munge.socket").exists)
        daemons = [stack.enter_context(Process(name, "-D")) for name in ("slurmctld", "slurmd")]

        def failed():
            return [daemon.printed for daemon in daemons if daemon.popen.poll() is not None]

        wait_for(lambda: failed() or output("sinfo", "-h", "-o", "%t") == "idle", lambda: daemons[1].printed)
        if failed():
            pytest.skip(f"Slurm cannot start here: {failed()[0][-500:]}")
        yield
        output("scancel", "--partition=all")
        wait_for(lambda: not output("squeue", "-h"))


def test_the_manuals_slurm_lines_give_the_result_of_a_plain_run(study, slurm):
    pytest.importorskip("dask_jobqueue", reason="needs dask-jobqueue")
    manual = (ROOT / "docs/large-runs.md").read_text(encoding="utf-8")
    lines = next(block for block in re.findall(r"```text\n(.*?)```", manual, re.DOTALL) if "SLURMCluster" in block)
    on_loopback = 'interface="lo", scheduler_options={"dashboard": False, "dashboard_address": "127.0.0.1:0"}'
    for written, here in {
        'cores=16, processes=16, memory="32GB"': f'cores=1, processes=1, memory="2GB", {on_loopback}',
        "jobs=4": "jobs=2",
        "wait_for_workers(64)": "wait_for_workers(2)",
        "/shared/runs/study": "out",
    }.items():
        assert written in lines
        lines = lines.replace(written, here)
    with Process(sys.executable, "-c", lines) as script:
        assert script.ending() == 0, script.printed
    assert len(list(Path().glob("slurm-*.out"))) == 2
    assert_as_unbroken(study)


def test_a_slurm_job_is_held_to_the_cores_and_memory_that_it_asked_for(study, slurm):
    ask = f"{sys.executable} -c 'from drifter.numerics import machine as m; print(m.cores(), m.free_memory())'"
    with Process("sbatch", "--wait", "--cpus-per-task=1", "--mem=900M", "--output=given", "--wrap", ask) as job:
        assert job.ending() == 0, job.printed
    assert Path("given").read_text().split() == ["1", str(900.0 * 2**20)]


@pytest.fixture
def hosts():
    """Three namespaces, 10.77.0.1 to 3, on a bridge in the first. None has a link to the machine's own network."""
    needs("ip")
    names = [f"drifter-{os.getpid()}-{number}" for number in range(3)]

    def ip(name, words):
        subprocess.run(["ip", "-n", name, *words.split()], check=True)

    with ExitStack() as stack:
        for name in names:
            if (made := subprocess.run(["ip", "netns", "add", name], capture_output=True, text=True)).returncode:
                pytest.skip(f"network namespaces are refused here: {made.stderr}")
            stack.callback(subprocess.run, ["ip", "netns", "delete", name])
        ip(names[0], "link add net type bridge")
        for number, name in enumerate(names):
            if number:
                ip(names[0], f"link add to{number} type veth peer name net netns {name}")
                ip(names[0], f"link set to{number} master net up")
            for words in ("link set lo up", f"address add 10.77.0.{number + 1}/24 dev net", "link set net up"):
                ip(name, words)
        yield [("ip", "netns", "exec", name) for name in names]


def test_a_worker_that_is_cut_off_part_way_changes_no_result(study, hosts):
    head, address = hosts[0], "tcp://10.77.0.1:8786"
    with ExitStack() as stack:
        dask = stack.enter_context(scheduler("10.77.0.1", 8786, head))
        dask.reach("Scheduler at")
        for number in (1, 2):
            slow = {"SECONDS_A_STEP": "2" if number == 2 else "0.2"}
            stack.enter_context(worker(address, f"10.77.0.{number + 1}", hosts[number], env=slow)).reach("Registered")
        run = stack.enter_context(
            Process(*head, *DRIFTER, "run", study, "--out", "out", "--no-report", "--scheduler", address)
        )
        run.reach(lambda: tasks_under_way("out") == 2)
        subprocess.run([*head, "ip", "link", "set", "to2", "down"], check=True)
        assert run.ending() == 0, run.printed
        assert re.search(r"Remove worker.*10\.77\.0\.3", dask.printed), dask.printed
    assert_as_unbroken(study)
