"""The full iceland-cod season beside the bare loop of peers/block_rk4.py; threads and workers against one.

python benchmarks/season.py [--scaling | --study]
"""

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from statistics import median

from measuring import rate, run
from peers import block_rk4

TINY = ("--set=release.count=1", "--set=drift.duration=30 days", "--set=release.end=2009-03-15")
# As many particles as the season, for a quarter of its steps, and with the same share of those as eggs.
SHORT = (
    *("--set=release.count=67000", "--set=release.end=2009-03-15", "--set=drift.duration=30 days", "--no-report"),
    *("--set=kernels.egg_development.days_at_zero=11.5", "--set=connectivity=false"),
)
ROUNDS = 3


def bare_loop(seconds: float = 3) -> float:
    """The mean rate of `staged_sorted` on one thread."""
    field, position, rates = block_rk4.eddies().ravel(), block_rk4.by_cell(block_rk4.scattered(100_000)), []
    block_rk4.measure(block_rk4.staged_step, field, position)  # compiles
    start = time.perf_counter()
    while time.perf_counter() - start < seconds:
        rates.append(block_rk4.measure(block_rk4.staged_step, field, position)[0])
    return len(rates) / sum(1 / one for one in rates)


def show(name: str, *arguments: object, scenario: str = "iceland-cod") -> float:
    measured, summary = run(scenario, *arguments)
    whole = f"{measured.seconds:.1f} | {measured.megabytes:,.0f}"
    print(f"| {name} | {summary['seconds']:.1f} | {rate(summary):.1f} | {whole} |", flush=True)
    return rate(summary)


def scaling() -> None:
    """Virtual cores may share a real one, so two bare loops against one show what the machine itself can give."""
    ratios: dict[str, list[float]] = {"threads": [], "workers": [], "bare loops": []}
    with ProcessPoolExecutor(2) as pool:
        for _ in range(ROUNDS):
            rates = {
                "threads": [show(f"{n} threads", *SHORT, "--threads", n) for n in (2, 1)],
                "bare loops": [sum(pool.map(bare_loop, [3] * n)) for n in (2, 1)],
                "workers": [show(f"{n} workers of 1 thread", *SHORT, "--workers", n, "--threads", 1) for n in (2, 1)],
            }
            for name, (two, one) in rates.items():
                ratios[name].append(two / one)
    for name, found in ratios.items():
        print(f"two {name} against one: median {median(found):.2f}, from {min(found):.2f} to {max(found):.2f}")


def season() -> None:
    before, drift, after = bare_loop(10), show("iceland-cod, 2 threads", "--threads", 2), bare_loop(10)
    print(f"\nstaged_sorted, before and after: {before:.1f} and {after:.1f} million steps/s")
    print(f"the season runs at {2 * drift / (before + after):.2f} times that")


if __name__ == "__main__":
    run("iceland-cod", *TINY, "--no-report")  # compiles
    print("| run | drift, s | million steps/s | whole process, s | peak MB |\n| --- | --- | --- | --- | --- |")
    if "--study" in sys.argv:
        show("iceland-cod-study, 2 workers", "--workers", 2, scenario="iceland-cod-study")
    elif "--scaling" in sys.argv:
        scaling()
    else:
        season()
