"""Run the build's jobs in parallel, skipping those whose results are cached."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from typing import Any

from relnb._publish.cache import Cache


@dataclass(frozen=True)
class Job:
    """`work` returns a JSON-ready value, which stays valid for as long as `key` is the same."""

    name: str
    key: str
    work: Callable[[], Any]


@dataclass(frozen=True)
class Outcome:
    value: Any
    seconds: float


def run_jobs(jobs: list[Job], cache: Cache, workers: int) -> dict[str, Outcome]:
    """Return each job's outcome. After a failure no more jobs start, and its error is raised."""
    done = {job.name: Outcome(**kept) for job in jobs if (kept := cache.get(job.name, job.key))}
    waiting = [job for job in jobs if job.name not in done]
    print(f"{len(waiting)} to run, {workers} at a time; {len(done)} unchanged", flush=True)

    def run(job: Job) -> Outcome:
        start = time.perf_counter()
        outcome = Outcome(job.work(), time.perf_counter() - start)
        cache.put(job.name, job.key, vars(outcome))
        return outcome

    # Threads are enough: each notebook's work is done in its kernel's own process.
    pool = ThreadPoolExecutor(workers)
    try:
        running = {pool.submit(run, job): job.name for job in waiting}
        for count, future in enumerate(as_completed(running), start=1):
            name = running[future]
            done[name] = future.result()
            print(f"[{count:2}/{len(waiting)}] {name:32} {done[name].seconds:5.1f} s", flush=True)
    finally:
        pool.shutdown(cancel_futures=True)
    return {job.name: done[job.name] for job in jobs}
