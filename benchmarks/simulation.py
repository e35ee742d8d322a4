"""The whole khaleel2024 simulation, against only drawing and sorting its random numbers.

OMP_NUM_THREADS=1 python benchmarks/simulation.py
"""

import numpy as np
from _measure import print_table, print_versions, race

from relnb.papers.khaleel2024 import simulation
from relnb.papers.khaleel2024._model import experiments


def study() -> None:
    simulation._setting.cache_clear()
    simulation.study(experiments())


def draw_and_sort() -> None:
    """Four samples a replication, in blocks that fit the processor's cache: the fastest way."""
    rng, samples = np.random.default_rng(0), 4 * simulation.REPLICATIONS * len(experiments())
    for n in simulation.SIZES:
        step = 2**16 // n
        for done in range(0, samples, step):
            rng.standard_exponential((min(step, samples - done), n)).sort()


def main() -> None:
    print_versions()
    times = race({"draw and sort": draw_and_sort, "the study": study}, rounds=5)
    least = times["draw and sort"][0]
    rows = [[name, f"{t:.2f}", f"{t / least:.2f}"] for name, (t, _) in times.items()]
    print_table(f"{simulation.REPLICATIONS:,} replications", ["task", "seconds", "ratio"], rows)


if __name__ == "__main__":
    main()
