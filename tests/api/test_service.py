"""What the daemon tells systemd and the journal, and the files that come with the service."""

import os
import re
import socket
import subprocess
import unittest

from harness import BUILD, DAEMON, PATIENCE_S, TOP, BenchTest, wait_until
from iio_bench import IioFiles, wait_for_inputs

needs_systemd = unittest.skipUnless(b"sd_notify" in DAEMON.read_bytes(), "built without libsystemd")


def run_daemon(*options, **popen):
    return subprocess.run([DAEMON, *options], text=True, timeout=PATIENCE_S,
                          **(popen or {"capture_output": True}))


@needs_systemd
class Notifications(BenchTest):
    def setUp(self):
        path = str(self.scratch() / "notify")
        self.socket = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        self.socket.bind(path)
        self.socket.settimeout(PATIENCE_S)
        self.environment = {**os.environ, "NOTIFY_SOCKET": path, "WATCHDOG_USEC": "400000"}

    def tearDown(self):
        # A daemon would otherwise wait for room in the socket's queue.
        self.socket.close()

    def receive(self):
        return dict(line.split("=", 1) for line in self.socket.recv(4096).decode().splitlines())

    def receive_until(self, key, start=""):
        def look():
            message = self.receive()
            return key in message and message[key].startswith(start) and message
        return wait_until(look, f"a message with {key}={start}")

    def test_ready_then_watchdog_then_stopping(self):
        bench = self.start(env=self.environment)
        self.assertEqual(self.receive(), {"READY": "1"})
        self.assertEqual(bench.fetch("GET", "/healthz").status, 200)
        for _ in range(3):
            self.assertEqual(self.receive(),
                             {"WATCHDOG": "1", "STATUS": "Running on the simulated bench"})
        bench.process.terminate()
        self.receive_until("STOPPING", "1")
        self.assertEqual(bench.process.wait(PATIENCE_S), 0)

    def test_a_daemon_that_cannot_start_is_never_ready(self):
        taken = self.start()
        done = run_daemon("--set=http.listen=127.0.0.1:%d" % taken.address[1],
                          env=self.environment, capture_output=True)
        self.assertEqual(done.returncode, 1)
        self.socket.setblocking(False)
        self.assertRaises(BlockingIOError, self.receive)

    def test_hardware_that_comes_late_is_waited_for_and_logged_once(self):
        adc = IioFiles(self.scratch())
        adc.sr_file.unlink()
        bench = self.start(adc.settings, env=self.environment)
        self.assertEqual(self.receive(), {"READY": "1"})
        for _ in range(10):
            self.assertIn("WATCHDOG", self.receive_until("STATUS", str(adc.folder)))
        adc.set_sr(0)
        wait_until(lambda: self.receive() and bench.get("/inputs")["ok"], "the inputs' return")
        wait_until(lambda: "inputs: in order again" in bench.log, "the line in the log")
        self.assertEqual(bench.log.count("in_voltage0_raw"), 1, bench.log)

    def test_the_watchdog_is_fed_only_while_sampling_is_alive(self):
        adc = IioFiles(self.scratch())
        bench = self.start(adc.settings, env=self.environment)
        wait_for_inputs(bench)
        self.receive_until("WATCHDOG")
        # Reading an empty pipe hangs, as a stuck driver would.
        os.mkfifo(adc.folder / "pipe")
        pipe = os.open(adc.folder / "pipe", os.O_RDWR)
        (adc.folder / "pipe").replace(adc.sr_file)
        try:
            self.receive_until("STATUS", "Sampling has stopped")
            for _ in range(3):
                self.assertEqual(self.receive(), {"STATUS": "Sampling has stopped"})
            self.assertProblem(bench.fetch("GET", "/healthz"), 503, "sampling has stopped")
        finally:
            adc.set_sr(0)
            os.close(pipe)
        self.receive_until("WATCHDOG")


class Journal(BenchTest):
    def complaint(self, names_the_stream):
        with open(self.scratch() / "log", "w+") as log:
            file = os.fstat(log.fileno())
            stream = f"{file.st_dev}:{file.st_ino if names_the_stream else 1}"
            run_daemon("--set=pack.cells=a\nb", env={**os.environ, "JOURNAL_STREAM": stream},
                       stderr=log)
            log.seek(0)
            return log.read()

    def test_the_journal_gets_one_line_with_its_priority(self):
        self.assertRegex(self.complaint(True), r"\A<3>--set: pack.cells: .*\n\Z")

    def test_any_other_stream_gets_the_programs_name(self):
        self.assertRegex(self.complaint(False), r"\Abqbenchd: --set: pack.cells: .*\n\Z")


class ShippedFiles(BenchTest):
    def complete(self, previous, word):
        script = '. "$0"; _bqbenchd "$@"; echo "${COMPREPLY[@]}"'
        return subprocess.run(
            ["bash", "-c", script, TOP / "systemd/bqbenchd.bash", DAEMON, word, previous],
            check=True, text=True, capture_output=True).stdout.split()

    def test_the_state_folder_is_systemds(self):
        folder = self.scratch()
        self.start({"store.dir": ""}, env={**os.environ, "STATE_DIRECTORY": str(folder)})
        self.assertTrue((folder / "bqbench.db").exists())

    def test_the_example_settings_hold_as_they_are_and_with_every_line_in_use(self):
        example, in_use = TOP / "systemd/bqbench.ini", self.scratch() / "bqbench.ini"
        in_use.write_text(re.sub("(?m)^;", "", example.read_text()))
        for path in example, in_use:
            done = run_daemon("--config", path, "--check-config")
            self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual(run_daemon("--config", example, "--safe-outputs").returncode, 0)

    @needs_systemd
    def test_the_unit_does_not_restart_on_wrong_settings(self):
        status = run_daemon("--set=pack.cells=0").returncode
        self.assertIn(f"\nRestartPreventExitStatus={status}\n",
                      (BUILD / "systemd/bqbench.service").read_text())

    @needs_systemd
    def test_the_unit_allows_the_highest_priority(self):
        highest = max(map(int, re.findall(r"THREAD_\w+ = (\d+)",
                                          (TOP / "hal/thread.h").read_text())))
        self.assertIn(f"\nLimitRTPRIO={highest}\n", (BUILD / "systemd/bqbench.service").read_text())

    def test_the_manual_and_the_completion_have_every_option(self):
        options = set(re.findall(r"--[a-z-]+", run_daemon("--help").stdout))
        manual = (TOP / "systemd/bqbenchd.8").read_text().replace("\\-", "-")
        self.assertEqual(set(re.findall(r"--[a-z-]+", manual)), options)
        self.assertEqual(set(self.complete("bqbenchd", "-")), options)

    def test_the_manual_and_the_completion_have_every_setting(self):
        keys = set(re.findall(r'\{(?:\.name = )?"(\w+\.\w+)"',
                              (TOP / "daemon/settings/keys.c").read_text()))
        manual = (BUILD / "systemd/bqbench.ini.5").read_text()
        headings = " ".join(re.findall(r"(?m)^\.TP\n(.*)", manual))
        self.assertEqual(set(re.findall(r"\\fB([\w.]+)", headings)), keys | {"outputs.NAME"})
        self.assertEqual({key for section in self.complete("--set", "")
                          for key in self.complete("--set", section)}, {f"{key}=" for key in keys})


if __name__ == "__main__":
    unittest.main()
