"""Every job on every chip and charger, on one daemon. BQBENCH_SEED repeats a sweep."""

import os
import pathlib
import random
import statistics
import sys
import tempfile

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "api"))
from harness import Daemon  # noqa: E402
from job_sweep import JOBS, all_cases, try_case  # noqa: E402

LONGEST_S = 5


def main() -> None:
    seed = int(os.environ.get("BQBENCH_SEED", random.randrange(10**6)))
    print(f"BQBENCH_SEED={seed}", flush=True)
    tried = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Daemon(folder)
        try:
            for case in all_cases(seed):
                outcome = try_case(bench, case)
                if outcome.seconds >= LONGEST_S and not outcome.problem:
                    outcome.problem = f"it took {outcome.seconds:.1f} s"
                if outcome.problem:
                    print(f"MISSED {case}: {outcome.problem}", flush=True)
                tried.append((case, outcome))
        finally:
            bench.stop()
    for job in JOBS:
        outcomes = [outcome for case, outcome in tried if case.job == job]
        seconds = [outcome.seconds for outcome in outcomes]
        print(f"{job}: {sum(not o.problem for o in outcomes)} of {len(outcomes)} held, "
              f"{sum(o.unsuited for o in outcomes)} of them with too weak a charger to teach; "
              f"capacity within {max(abs(o.capacity_error_pct) for o in outcomes):.2f} % (2), "
              "LMD within "
              f"{max(abs(o.lmd_error_steps) for o in outcomes):.2f} steps (2), in "
              f"{statistics.median(seconds):.2f} s, at most {max(seconds):.2f} s ({LONGEST_S})")
    sys.exit(any(outcome.problem for _, outcome in tried))


if __name__ == "__main__":
    main()
