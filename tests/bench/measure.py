"""Measures the figures of docs/performance.md that need neither the rig nor a browser.

Usage: measure.py [NAME...]. Exits 1 if a target is missed.
"""

import http.client
import json
import os
import pathlib
import random
import re
import socket
import statistics
import subprocess
import sys
import tempfile
import time

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "api"))
from harness import API, BUILD, CLIENT, Daemon, wait_until  # noqa: E402

ROUNDS = 5
REPLAY_ROWS = 3_000_000
DAY_S = 86400
missed = []


def report(what, figure, target, holds):
    print(f"{'ok  ' if holds else 'MISS'} {what}: {figure} (target: {target})", flush=True)
    if not holds:
        missed.append(what)


def output_of(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def requests_per_s(url):
    text = output_of("wrk", "-t1", "-c16", "-d3s", url)
    if "Non-2xx" in text or "Socket errors" in text:
        sys.exit(f"wrk met errors:\n{text}")
    return float(re.search(r"Requests/sec:\s*([\d.]+)", text)[1])


def start_nginx(folder, body):
    """One worker, as the daemon has one thread for this, with the file cached and no log."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    folder.chmod(0o755)
    (folder / "status").write_bytes(body)
    paths = "".join(f"{kind}_temp_path {folder}/{kind};"
                    for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        f"daemon off; worker_processes 1; pid {folder}/pid; events {{}} http {{ {paths}"
        "access_log off; open_file_cache max=10; keepalive_requests 100000000;"
        f"server {{ listen 127.0.0.1:{port}; root {folder}; default_type application/json; }} }}")
    process = subprocess.Popen(["/usr/sbin/nginx", "-e", "stderr", "-c", folder / "nginx.conf"])

    def serves_the_same():
        connection = http.client.HTTPConnection("127.0.0.1", port)
        try:
            connection.request("GET", "/status")
            return connection.getresponse().read() == body
        except ConnectionError:
            return False
        finally:
            connection.close()
    wait_until(serves_the_same, "nginx's start")
    return process, f"http://127.0.0.1:{port}/status"


def measure_status(folder):
    bench = Daemon(folder, {"clock.speed": 1})
    body = bench.request("GET", "/status").body
    nginx, url = start_nginx(folder, body)
    try:
        pairs = [(requests_per_s(bench.url + API + "/status"), requests_per_s(url))
                 for _ in range(ROUNDS)]
    finally:
        nginx.terminate()
        nginx.wait()
        bench.stop()
    ours, theirs = map(statistics.median, zip(*pairs))
    report("GET /status", f"{ours / theirs:.2f} x nginx; {ours:.0f} against {theirs:.0f} a second, "
           f"{len(body)} bytes", "0.8 x", ours >= 0.8 * theirs)


def write_log(path, rows):
    """A row a second of a 1 A cycle, with noise in every value."""
    chance = random.Random(2011)
    cycle = []
    for second in range(8000):
        charging = second < 4400
        current_a = (1 if charging else -1) + chance.gauss(0, 0.003)
        pack_v = 5 + second / 5000 if charging else 5.3 - 1.9 * ((second - 4400) / 3600) ** 6
        cycle.append(f",{current_a:.3f},{pack_v + chance.gauss(0, 0.002):.3f},"
                     f"{chance.gauss(24, 0.2):.1f}\n")
    with open(path, "w") as log:
        log.write("time_s,current_A,voltage_V,temperature_C\n")
        log.writelines(f"{row}{cycle[row % len(cycle)]}" for row in range(rows))


def timed(*command):
    """The seconds, peak megabytes and output of a command. GNU time's own size hides no peak."""
    began = time.perf_counter()
    result = subprocess.run(["/usr/bin/time", "-f", "%M", *command], check=True, text=True,
                            capture_output=True)
    return time.perf_counter() - began, int(result.stderr.split()[-1]) / 1000, result.stdout


def measure_replay(folder):
    path = folder / "log.csv"
    replay = (CLIENT, "replay", path, "--cells", "4", "--json")
    write_log(path, REPLAY_ROWS)
    pairs = [(timed(*replay)[0], timed("mawk", "-F,", "{ s += $2 } END { print s }", path)[0])
             for _ in range(ROUNDS)]
    ours, theirs = map(statistics.median, zip(*pairs))
    report("Replay's speed", f"{theirs / ours:.2f} x mawk; {ours:.3f} against {theirs:.3f} s",
           "3 x", theirs >= 3 * ours)
    small_mb = timed(*replay)[1]
    write_log(path, 10 * REPLAY_ROWS)
    _, large_mb, output = timed(*replay)
    assert json.loads(output)["rows"] == 10 * REPLAY_ROWS
    report("Replay's memory", f"{small_mb:.1f} MB; {large_mb:.1f} MB at ten times the rows",
           "under 20 MB, and the same", large_mb < 20 and large_mb - small_mb < 0.5)
    # With no sign, all of a pipe must be kept and read again.
    piped = ("sh", "-c", 'head -n "$0" "$1" | tr -d - | "$2" replay - --cells 4')
    small_mb, large_mb = (timed(*piped, str(rows), path, CLIENT)[1]
                          for rows in (REPLAY_ROWS // 10, REPLAY_ROWS))
    report("The same from a pipe, with no sign", f"{small_mb:.1f} MB; {large_mb:.1f} MB at ten "
           "times the rows", "under 20 MB, and the same",
           large_mb < 20 and large_mb - small_mb < 0.5)


def measure_judge(folder):
    bench = Daemon(folder)
    run = bench.post("/runs", name="a week", period_s=1)
    for _ in range(7):
        bench.advance(DAY_S)
    bench.post(f"/runs/{run['id']}/stop")
    week = folder / "week.csv"
    week.write_text(output_of(CLIENT, "--url", bench.url, "export", str(run["id"])))
    bench.stop()
    seconds, week_mb, output = timed(CLIENT, "judge", week, "--json")
    rows = json.loads(output)["rows"]
    report("Judging a week", f"{seconds:.1f} s and {week_mb:.1f} MB for {rows} rows",
           "under 10 s and 20 MB", seconds < 10 and week_mb < 20 and rows >= 7 * DAY_S)
    header, *lines = week.read_text().splitlines(keepends=True)
    with open(folder / "weeks.csv", "w") as weeks:
        weeks.write(header)
        for number in range(10):
            weeks.writelines(f"{float(time_s) + number * 7 * DAY_S:.6f},{rest}"
                             for time_s, rest in (line.split(",", 1) for line in lines))
    _, weeks_mb, output = timed(CLIENT, "judge", folder / "weeks.csv", "--json")
    assert json.loads(output)["rows"] == 10 * rows
    report("Judging ten weeks", f"{weeks_mb:.1f} MB", "the same", weeks_mb - week_mb < 0.5)


def measure_core(_folder):
    rounds = [map(float, output_of(BUILD / "tests/bench/core").split()) for _ in range(ROUNDS)]
    rate, year_ms = map(statistics.median, zip(*rounds))
    report("The core", f"{rate / 1e6:.0f} million samples a second", "30 million", rate >= 30e6)
    report("A year at rest", f"{year_ms:.2f} ms", "under 5 ms", year_ms < 5)


def resident_mb(bench):
    status = pathlib.Path(f"/proc/{bench.process.pid}/status").read_text()
    return int(re.search(r"VmRSS:\s*(\d+)", status)[1]) / 1000


def cpu_s(bench):
    tasks = pathlib.Path(f"/proc/{bench.process.pid}/task")
    return sum(int(path.read_text().split()[0]) for path in tasks.glob("*/schedstat")) / 1e9


def measure_idle(folder):
    bench = Daemon(folder, {"clock.speed": 1})
    before_s = cpu_s(bench)
    time.sleep(30)
    share, size_mb = (cpu_s(bench) - before_s) / 30, resident_mb(bench)
    bench.stop()
    report("Idle", f"{share:.2%} of a core, {size_mb:.1f} MB", "under 1 % and 20 MB",
           0 < share < 0.01 and size_mb < 20)


def measure_month(folder):
    bench = Daemon(folder)
    bench.post("/runs", name="a month")
    sizes_mb = []
    for _ in range(30):
        bench.advance(DAY_S)
        sizes_mb.append(resident_mb(bench))
    run = bench.post("/runs/1/stop")
    store_mb = bench.get("/diagnostics")["store"]["used_mb"]
    bench.stop()
    report("A month of recording", f"{sizes_mb[0]:.1f} MB after a day, {sizes_mb[-1]:.1f} MB after "
           f"30; {run['samples']} samples in {store_mb:.0f} MB of store", "flat, and under 20 MB",
           sizes_mb[-1] - sizes_mb[0] < 1 and max(sizes_mb) < 20 and run["samples_lost"] == 0)


def measure_cycle(folder):
    bench = Daemon(folder)
    seconds = statistics.median(timed(CLIENT, "--url", bench.url, "run", "learning-cycle")[0]
                                for _ in range(ROUNDS))
    bench.stop()
    report("The learning cycle", f"{seconds:.2f} s", "under 5 s", seconds < 5)


def main():
    measures = {name.removeprefix("measure_"): function for name, function in globals().items()
                if name.startswith("measure_")}
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")
    for name in sys.argv[1:] or measures:
        if name not in measures:
            sys.exit(f"{name} is unknown; the choices are {', '.join(measures)}")
        with tempfile.TemporaryDirectory() as folder:
            measures[name](pathlib.Path(folder))
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
