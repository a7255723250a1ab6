"""make test-cluster: run the workflow through a real one-node Slurm on loopback, and compare it with a local run."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from tests.support import ROOT, results_of, tieline, write

CONFIG = Path("/etc/slurm/slurm.conf")  # the executor plugin drops SLURM_CONF, so it has to be here
MARK = "# Written by tieline's make test-cluster, which also removes it."
PACKAGES = ["slurmctld", "slurmd", "slurm-client", "munge"]
OPTIONS = ["--slurm-status-command=squeue", "--slurm-no-account", "--slurm-init-seconds-before-status-checks=3"]
# Too little for the first attempt, so that Slurm kills the job.
STARVED = ["--set-resources", "predict:mem_mb=300 if attempt == 1 else 2000"]


def output(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout


def refuse_foreign_slurm():
    if CONFIG.is_symlink() or (CONFIG.exists() and not CONFIG.read_text().startswith(MARK)):
        sys.exit(f"{CONFIG} is not this test's own. Nothing was changed.")
    running = {path.read_text().strip() for path in Path("/proc").glob("[0-9]*/comm") if path.exists()}
    if running & {"slurmctld", "slurmd"} or os.environ.get("SLURM_CONF") or Path("/run/slurm/conf").exists():
        sys.exit("This machine has a Slurm of its own. Nothing was changed.")
    if os.geteuid():
        sys.exit(f"It takes root to write {CONFIG} and to start slurmd. Nothing was changed.")


def install(undo):
    if all(shutil.which(name) for name in ("slurmctld", "slurmd", "sbatch", "munged")):
        return

    def installed():
        return set(output("dpkg-query", "--show", "--showformat=${Package}\n").split())

    def apt(*arguments):
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive", "RUNLEVEL": "1"}
        subprocess.run(["apt-get", "-qq", "-y", *arguments], check=True, env=quiet, stdout=subprocess.DEVNULL)

    print(f"Installing {', '.join(PACKAGES)} for the length of this test", flush=True)
    before = installed()
    apt("update")
    try:
        apt("install", "--no-install-recommends", *PACKAGES)
    finally:
        if added := sorted(installed() - before):
            undo.callback(apt, "purge", *added)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def start(undo, folder, *command):
    log = undo.enter_context((folder / f"{command[0]}.log").open("w"))
    process = subprocess.Popen(command, stdout=log, stderr=log)
    undo.callback(process.wait, 60)
    undo.callback(process.terminate)


def wait_for(what, ready, folder):
    for _ in range(60):
        if ready():
            return
        time.sleep(0.5)
    sys.exit(f"{what} did not start:\n" + "\n".join(path.read_text() for path in folder.glob("*.log")))


def start_slurm(undo, folder):
    host, key, munge = socket.gethostname().split(".")[0], folder / "munge.key", folder / "munge.socket"
    key.touch(0o600)
    key.write_bytes(os.urandom(128))
    files = [f"--{name}-file={folder / ('munge.' + name)}" for name in ("key", "pid", "seed")]
    start(undo, folder, "munged", "--foreground", "--force", f"--socket={munge}", *files)
    wait_for("munged", munge.exists, folder)
    settings = f"""{MARK}
        ClusterName=tieline
        SlurmctldHost={host}(127.0.0.1)
        SlurmctldPort={free_port()}
        SlurmdPort={free_port()}
        CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
        AuthInfo=socket={munge}
        ProctrackType=proctrack/linuxproc
        TaskPlugin=task/none
        JobAcctGatherType=jobacct_gather/linux
        JobAcctGatherFrequency=task=1
        JobAcctGatherParams=OverMemoryKill
        MpiDefault=none
        MailProg=/bin/true
        SelectType=select/cons_tres
        SelectTypeParameters=CR_CPU_Memory
        SchedulerParameters=batch_sched_delay=0
        StateSaveLocation={folder}/state
        SlurmdSpoolDir={folder}/spool
        SlurmctldPidFile={folder}/slurmctld.pid
        SlurmdPidFile={folder}/slurmd.pid
        JobCompType=jobcomp/filetxt
        JobCompLoc={folder}/jobs.txt
        SlurmdParameters=config_overrides
        NodeName={host} NodeAddr=127.0.0.1 CPUs=2 RealMemory=16000
        PartitionName=test Nodes={host} Default=YES State=UP
    """
    undo.callback(CONFIG.unlink, missing_ok=True)
    CONFIG.write_text("\n".join(line.strip() for line in settings.splitlines()))
    start(undo, folder, "slurmctld", "-D")
    start(undo, folder, "slurmd", "-D")
    undo.callback(output, "scancel", "--partition=test")
    wait_for("Slurm", lambda: output("sinfo", "--noheader", "--format=%t").strip() == "idle", folder)


def workspace(folder, extra):
    tieline("init", folder)
    config = "sources: raw_data\nlle: {refit: {categories: [aromatics, binaries]}}\n"
    return write(folder, {"config/config.yaml": config + extra})


def main():
    refuse_foreign_slurm()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped"))
    with ExitStack() as undo:
        install(undo)
        folder = Path(undo.enter_context(tempfile.TemporaryDirectory(prefix="tieline-cluster-")))
        start_slurm(undo, folder)
        print("Running locally, then through Slurm", flush=True)
        tieline("run", "-d", workspace(folder / "local", "shards: 1"))
        cluster = workspace(folder / "cluster", "shards: 2\njobs_per_fit: 2")
        tieline(
            "run",
            "-d",
            cluster,
            "--profile",
            ROOT / "config/profiles/slurm",
            "--seconds-between-status-checks=3",
            *OPTIONS,
            *STARVED,
        )
        n_jobs = (folder / "jobs.txt").read_text().count("JobState=COMPLETED")
        n_killed = sum("exceeded memory" in log.read_text() for log in cluster.glob(".snakemake/slurm_logs/**/*.log"))
        local, remote = results_of(folder / "local"), results_of(cluster)
        different = sorted(name for name in {*local, *remote} if local.get(name) != remote.get(name))
        told = f"Slurm completed {n_jobs} jobs, and killed {n_killed} for their memory, which were tried again"
        if different or not (n_jobs and n_killed and local):
            sys.exit(f"Failed: {told}. These files differ: {different}")
        print(f"{told}. All {len(local)} tables and parameter files equal the local run's.")


if __name__ == "__main__":
    main()
