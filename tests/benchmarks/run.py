"""Time rsscore on one core, through its public API. Run it with `make bench`."""

import platform
import resource
import subprocess
import sys
import time
from functools import partial

import baseline
import numpy as np

import rsscore as rs

DESIGN = rs.RSS(baseline.M, baseline.CYCLES)
# Stress, strength and the common parameter from each paper, and the speed-up to reach.
WORKLOADS = {
    "Weibull": (rs.Weibull(1.5, 1), rs.Weibull(1.5, 3 ** (1 / 1.5)), "shape", 500),
    "ToppLeone": (rs.ToppLeone(2), rs.ToppLeone(5), None, 200),
    "InverseLomax": (rs.InverseLomax(2, 2), rs.InverseLomax(5, 2), "scale", 200),
    "Nakagami": (rs.Nakagami(1.5, 3), rs.Nakagami(0.9, 3), "spread", 30),
}


def seconds(work, repeats=5):
    """Return the median time of some calls."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return float(np.median(times))


def study(name, replicates):
    stress, strength, common, _ = WORKLOADS[name]
    scenario = rs.Scenario(stress=stress, strength=strength, designs={"RSS": DESIGN})
    ml = partial(rs.fit_reliability, family=type(stress), common=common)
    return rs.simulate(scenario, {"ML": ml}, replicates=replicates, seed=1, progress=False)


def against_the_loop(name, loops=200):
    stress, strength, common, target = WORKLOADS[name]
    by_hand, rng = getattr(baseline, name), np.random.default_rng(1)

    def loop():
        pairs = [
            (by_hand.draw(stress, rng), by_hand.draw(strength, rng)) for _ in range(loops)
        ]
        with np.errstate(all="ignore"):
            return np.array(pairs), np.array([by_hand.estimate(*pair) for pair in pairs])

    pairs, theirs = loop()
    batch = {"stress": DESIGN.observe(pairs[:, 0]), "strength": DESIGN.observe(pairs[:, 1])}
    fit = partial(rs.fit_reliability, family=type(stress), common=common)
    gap = np.abs(fit(**batch).estimate - theirs).max()
    if not gap < 1e-4:
        sys.exit(f"{name}: the loop and rsscore differ by {gap:.1e} on the same samples.")

    replicates = 200 * target
    slow = seconds(loop) / loops
    fast = seconds(lambda: study(name, replicates)) / replicates
    singles = [
        {role: DESIGN.observe(b.values[i]) for role, b in batch.items()} for i in range(50)
    ]
    single = seconds(lambda: [fit(**pair).estimate for pair in singles]) / len(singles)
    print(
        f"{name:<13}{slow * 1e6:>9.0f}{fast * 1e6:>12.2f}{slow / fast:>8.0f}{target:>8}"
        f"{gap:>13.0e}{single * 1e3:>12.2f}"
    )


def a_million_values(name):
    law = WORKLOADS[name][0]
    sample = rs.RSS(4, 250_000).draw(law, rng=1)
    fresh = partial(rs.RankedSample, sample.values, sample.ranks, 4)
    print(f"{name:<13}{seconds(lambda: rs.fit(fresh(), type(law)), 3):>9.2f} s")


def a_long_study(replicates):
    elapsed = seconds(lambda: study("Weibull", replicates), 1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"{replicates:>13,}{elapsed:>9.2f} s{megabytes:>7.0f} MB")


def main():
    print(
        f"{platform.machine()}, Python {platform.python_version()}, NumPy {np.__version__}"
    )
    # First, and in fresh processes: a child's peak memory starts from its parent's.
    print("\nA Weibull study: replicates, time and peak memory", flush=True)
    for replicates in ("1000000", "10000000"):
        subprocess.run([sys.executable, __file__, replicates], check=True)
    print("\nfamily        loop, µs  rsscore, µs   ratio  target  largest gap  one fit, ms")
    for name in WORKLOADS:
        against_the_loop(name)
    print("\nOne ranked sample of a million values")
    for name in WORKLOADS:
        a_million_values(name)


if __name__ == "__main__":
    a_long_study(int(sys.argv[1])) if sys.argv[1:] else main()
