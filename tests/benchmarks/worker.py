"""Time one piece of work by one Python tool, and print the outcome as JSON.

A piece of work is a function of the data that returns two functions: `call`, which is timed,
and `read`, which picks out of its result the numbers that every tool must agree on.
"""

import json
import signal
import sys
import time
import tracemalloc
from importlib import import_module
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import numpy as np
import pandas as pd

MOST_RUNS, ENOUGH_SECONDS = 9, 2  # as in peers.R
PIPES = "Surv(entry, exit, failed) ~ x1 + x2 + x3 + x4 + x5 + x6 + strata(traffic)"


def load(folder):
    """The columns, a file of raw doubles each. Codes become integers, as in a user's data."""
    d = pd.DataFrame({path.name: np.fromfile(path) for path in sorted(Path(folder).iterdir())})
    return d.astype({name: "int64" for name in ("event", "arm", "failed", "traffic") if name in d})


def best_time(work, data, limit):
    times = []
    while len(times) < MOST_RUNS and sum(times) < ENOUGH_SECONDS:
        call, read = work(data)  # afresh, so that no run uses what an earlier one stored
        signal.setitimer(signal.ITIMER_PROF, limit)  # its signal ends this process
        start = time.process_time()
        result = call()
        times.append(time.process_time() - start)
        signal.setitimer(signal.ITIMER_PROF, 0)
        answer = np.concatenate(read(result), axis=None).tolist()
        del result
    return {"seconds": min(times), "answer": answer}


def peak_bytes(work, data):
    call, _ = work(data)
    tracemalloc.start()
    call()
    return tracemalloc.get_traced_memory()[1]


def main(tool, name, folder, limit):
    data = load(folder)
    if tool == "survteach":
        work = getattr(import_module("ours"), name)
        return best_time(work, data, float(limit)) | {"bytes": peak_bytes(work, data)}
    try:
        release = version(tool)
    except PackageNotFoundError:
        return {"fault": "missing"}
    work = getattr(import_module("peers"), f"{name}_{tool}")
    return best_time(work, data, float(limit)) | {"version": release}


if __name__ == "__main__":
    print(json.dumps(main(*sys.argv[1:])))
