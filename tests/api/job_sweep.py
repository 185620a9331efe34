"""Runs the jobs on one daemon, over what a user cannot choose, and holds them to the truth."""

import dataclasses
import itertools
import random
import time
from typing import Iterator, Optional

from harness import Daemon

JOBS = ("learning-cycle", "pack-test", "re-cell")
NICKEL_CHARGERS = ("standard", "minus_dv", "peak", "dt_dt", "top_off", "pulsed_trickle", "reflex",
                   "half_wave", "slow")
LI_ION_CHARGERS = ("standard", "cc_cv_timer")
CHARGERS = {"bq2011": NICKEL_CHARGERS, "bq2011j": NICKEL_CHARGERS, "bq2010": NICKEL_CHARGERS,
            "bq2050": LI_ION_CHARGERS}
# What happened to the pack just before the job.
HISTORIES = ("none", "run_flat", "half_drawn", "flat_then_a_sip", "stopped_job")
MOST_COUNTS = 255 * 256
# VSRQ, from the data sheet. No other chip's smallest pack comes near its own.
BQ2011J_DEAD_BAND_MV = 0.4


@dataclasses.dataclass
class Case:
    job: str
    chip: str
    charger: str
    charge_pct: int
    size: float  # from 0, for a quarter of PFC, to 1, for the counter's limit
    history: str = "none"


@dataclasses.dataclass
class Outcome:
    seconds: float
    capacity_error_pct: float = 0
    lmd_error_steps: float = 0
    problem: Optional[str] = None
    unsuited: bool = False  # the charger is too weak for the chip to count


def run_job(bench: Daemon, name: str) -> dict:
    return bench.wait_for_run(bench.call("POST", "/runs", bench.get(f"/scenarios/{name}"))["id"])


def all_cases(seed: int) -> Iterator[Case]:
    """Each job, chip, charger and state of charge once, with each of three sizes among those,
    and any history.

    The order is random, but a chip stays for a while, so that its gauge meets the next pack with
    whatever it learned from the last.
    """
    chance, fate = random.Random(seed), random.Random(f"{seed} history")
    spells = []
    for chip, chargers in CHARGERS.items():
        cases = []
        for job, charger in itertools.product(JOBS, chargers):
            sizes = chance.sample([0, chance.random(), 1], 3)
            cases += [Case(job, chip, charger, *pair, fate.choice(HISTORIES))
                      for pair in zip((0, 50, 100), sizes)]
        chance.shuffle(cases)
        spells += [cases[start:start + 6] for start in range(0, len(cases), 6)]
    chance.shuffle(spells)
    return itertools.chain(*spells)


def switch_on(bench: Daemon, output: str, seconds: float) -> None:
    bench.put(f"/outputs/{output}", on=True)
    bench.advance(seconds)
    bench.put(f"/outputs/{output}", on=False)


def live_through(bench: Daemon, history: str, capacity_mah: float) -> None:
    """Each history starts from a full pack and gauge, so that the chip is ready to learn."""
    if history == "none":
        return
    bench.run({"set": {"mode": "outputs"}}, {"adopt": True}, {"charge": "full"},
              {"fill_gauge": True}, period_s=600)
    if history == "stopped_job":
        # It ends as a job does that is stopped in the rest after its discharge.
        bench.run({"discharge": "empty"}, period_s=600)
        return
    bench.put("/outputs/load", on=True)
    whole_s = 3600 * capacity_mah / -bench.get("/inputs")["current_ma"]
    bench.advance(whole_s * (0.5 if history == "half_drawn" else 1.2))
    bench.put("/outputs/load", on=False)
    if history == "flat_then_a_sip":
        bench.advance(600)
        switch_on(bench, "charger", 10)


def is_too_weak(case: Case, gauge: dict, capacity_mah: float) -> bool:
    """A charge inside the dead band is none to the chip, so nothing can teach it."""
    charger_ma = {"slow": max(capacity_mah, gauge["pfc_mah"]) / 10,
                  "half_wave": capacity_mah / 2}.get(case.charger, capacity_mah)
    mv_per_ma = gauge["pfc"] / gauge["counts_per_mvh"] / gauge["pfc_mah"]
    return case.chip == "bq2011j" and charger_ma * mv_per_ma < BQ2011J_DEAD_BAND_MV


def try_case(bench: Daemon, case: Case) -> Outcome:
    gauge = bench.get("/gauge")
    if gauge["chip"] != case.chip:
        gauge = bench.power_on(case.chip)
    mah_per_count = gauge["pfc_mah"] / gauge["pfc"]
    counts = gauge["pfc"] / 4 + case.size * (MOST_COUNTS - gauge["pfc"] / 4)
    if case.job == "re-cell":
        bench.post("/dut/backup")  # as the manual asks, before the old cells come out
    truth = bench.put("/simulation", capacity_mah=counts * mah_per_count, charger=case.charger,
                      charge_pct=case.charge_pct, new_cells=case.job == "re-cell")["capacity_mah"]
    live_through(bench, case.history, truth)
    began = time.monotonic()
    run = run_job(bench, case.job)
    outcome = Outcome(time.monotonic() - began)
    outcome.unsuited = is_too_weak(case, gauge, truth)
    if outcome.unsuited and case.job != "pack-test":
        if run["state"] != "error" or "use a stronger charger" not in run["reason"]:
            outcome.problem = f"the charger is too weak, yet {run['state']}: {run['reason']}"
        return outcome
    if run["state"] != "passed":
        outcome.problem = f"{run['state']}: {run['reason']}"
        return outcome
    lmd = bench.get("/dut/registers/LMD")["value"]
    outcome.capacity_error_pct = 100 * (run["results"]["capacity_mah"] / truth - 1)
    if not outcome.unsuited:
        outcome.lmd_error_steps = lmd - truth / mah_per_count / 256
    if abs(outcome.capacity_error_pct) > 2 or abs(outcome.lmd_error_steps) > 2:
        outcome.problem = f"it holds {truth:.0f} mAh, but LMD is {lmd}: {run['findings']}"
    elif run["results"]["health"]["state"] == "faulty":
        outcome.problem = run["results"]["health"]["text"]
    elif (left := bench.get("/simulation")["charge_pct"]) < 99:
        outcome.problem = f"it was left {left} % charged"
    return outcome
