"""Workers, clusters, interruptions and the progress bar."""

import os
import signal
import subprocess
import sys
import time
from functools import partial

import joblib
import pandas as pd
import psutil
import pytest

import rsscore as rs

ML = partial(rs.fit_reliability, family=rs.Weibull, common="shape")
SCENARIO = rs.Scenario(
    stress=rs.Weibull(2, 1),
    strength=rs.Weibull(2, 2),
    designs={"SRS": rs.SRS(6), "RSS": rs.RSS(3, 2)},
)
study = partial(rs.simulate, SCENARIO, replicates=32_000, seed=1)


@pytest.mark.parametrize("n_jobs", [2, 3])
def test_results_do_not_depend_on_the_workers(n_jobs):
    serial, parallel = study({"ML": ML}), study({"ML": ML}, n_jobs=n_jobs)
    pd.testing.assert_frame_equal(parallel, serial, check_exact=True)


def test_a_dask_cluster_survives_losing_a_worker(tmp_path):
    distributed = pytest.importorskip(
        "distributed", reason="the dask extra is not installed"
    )
    calls, killed, fit = tmp_path / "calls", tmp_path / "killed", ML

    def fatal(stress, strength):
        with calls.open("a") as file:
            file.write(".")
        if calls.stat().st_size >= 5 and not killed.exists():
            killed.touch()
            os._exit(1)
        return fit(stress=stress, strength=strength)

    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_port": 0}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        distributed.Client(cluster),
        joblib.parallel_config(backend="dask"),
    ):
        result = study({"ML": fatal}, n_jobs=-1)
    assert killed.exists()
    pd.testing.assert_frame_equal(result, study({"ML": ML}), check_exact=True)


ENDLESS = """
import os, pathlib, sys, time
import rsscore as rs

def slow(sample, folder=sys.argv[1]):
    pathlib.Path(folder, str(os.getpid())).touch()
    time.sleep(600)

scenario = rs.Scenario(population=rs.Weibull(2, 1), designs={"SRS": rs.SRS(5)})
try:
    rs.simulate(scenario, {"slow": slow}, replicates=10**6, n_jobs=2)
except KeyboardInterrupt:
    print("stopped", flush=True)
    input()
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_an_interrupt_stops_the_workers_while_the_caller_lives_on(tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS, str(tmp_path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            while len(list(tmp_path.iterdir())) < 2:
                assert process.poll() is None
                time.sleep(0.05)
            workers = [psutil.Process(int(path.name)) for path in tmp_path.iterdir()]
            process.send_signal(signal.SIGINT)
            assert process.stdout.readline() == "stopped\n"
            assert psutil.wait_procs(workers, timeout=30)[1] == []
        finally:
            process.kill()


SLOW = """
import time
import rsscore as rs

scenario = rs.Scenario(population=rs.ToppLeone(2), designs={"SRS": rs.SRS(5)})
rs.simulate(scenario, {"slow": lambda x: time.sleep(2.1) or rs.fit(x, rs.ToppLeone)})
"""


@pytest.mark.parametrize("hidden", [False, True])
def test_a_long_run_shows_progress_unless_the_book_hides_it(hidden):
    env = {
        name: value for name, value in os.environ.items() if hidden or "TQDM" not in name
    }
    run = subprocess.run(
        [sys.executable, "-c", SLOW], env=env, capture_output=True, check=True
    )
    assert (b"replicates" in run.stderr) != hidden
