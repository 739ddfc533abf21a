"""Time rsscore on one core, through its public API. Run it with `make bench`.

Given a commit, as by `make bench AGAINST=939dc8f`, it times that version in turns with
this one, so that both meet the same state of the machine.
"""

import os
import platform
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import workloads

ROOT = Path(__file__).resolve().parents[2]
BUILT_IN = ["Weibull", "ToppLeone", "InverseLomax", "Nakagami"]


def worker(folder):
    """Start a process that imports the rsscore in `folder`."""
    return subprocess.Popen(
        [sys.executable, "-W", "ignore", workloads.__file__],
        env={**os.environ, "PYTHONPATH": str(folder)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


def ask(process, job):
    """Return the CPU seconds for each item of a job, and the peak memory so far."""
    print(job, file=process.stdin, flush=True)
    return [float(word) for word in process.stdout.readline().split()]


def in_turns(jobs, repeats=12):
    """Return the least time of each (process, job), since other work can only add to it."""
    return np.min([[ask(*job)[0] for job in jobs] for _ in range(repeats)], axis=0)


def row(label, *cells):
    print(f"{label:<14}" + "".join(f"{cell:>12}" for cell in cells), flush=True)


def compare(processes, names):
    ours = processes[0]
    row("\nA study, µs", "loop", *names, *(f"loop/{name}" for name in names), "gap")
    for name in workloads.WORKLOADS:
        if not (gap := workloads.gap(name)) < 1e-4:
            sys.exit(
                f"{name}: the loop and rsscore differ by {gap:.1e} on the same samples."
            )
        jobs = [(ours, f"loop {name}"), *((each, f"study {name}") for each in processes)]
        slow, *fast = 1e6 * in_turns(jobs)
        times, ratios = (f"{t:.1f}" for t in fast), (f"{slow / t:.0f}" for t in fast)
        row(name, f"{slow:.0f}", *times, *ratios, f"{gap:.0e}")
    for title, job, unit, who, repeats in [
        ("One fit, ms", "single", 1e3, processes, 31),
        ("A million, s", "million", 1, processes, 4),
        ("One r*, ms", "interval", 1e3, [ours], 9),
    ]:
        row(f"\n{title}", *names[: len(who)])
        for name in BUILT_IN:
            times = in_turns([(each, f"{job} {name}") for each in who], repeats)
            row(name, *(f"{unit * t:.2f}" for t in times))


def main(commits):
    if hasattr(os, "sched_setaffinity"):  # Cores can differ in speed, so all share one.
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    print(
        f"{platform.machine()}, Python {platform.python_version()}, NumPy {np.__version__}"
    )
    row("\nWeibull study", "seconds", "peak MB")
    for replicates in (10**6, 10**7):
        with worker(ROOT) as process:
            each, megabytes = ask(process, f"study Weibull {replicates}")
        row(f"{replicates:,}", f"{each * replicates:.1f}", f"{megabytes:.0f}")
    with ExitStack() as stack:
        folders = [ROOT]
        for commit in commits:
            folders.append(stack.enter_context(tempfile.TemporaryDirectory()))
            archive = subprocess.check_output(
                ["git", "archive", commit, "rsscore"], cwd=ROOT
            )
            subprocess.run(["tar", "-x", "-C", folders[-1]], input=archive, check=True)
        compare([stack.enter_context(worker(each)) for each in folders], ["now", *commits])


if __name__ == "__main__":
    main(sys.argv[1:])
