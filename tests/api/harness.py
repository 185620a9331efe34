"""Starts a real bqbenchd on a free loopback port, and talks to it as a user would."""

import http.client
import json
import os
import pathlib
import shutil
import signal
import subprocess
import tempfile
import time
import unittest
import urllib.parse

TOP = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("BQBENCH_BUILD", TOP / "build"))
DAEMON = BUILD / "bqbenchd"
CLIENT = BUILD / "bqbench"
API = "/api/v1"
# Only a hang takes this long, however slow the machine.
PATIENCE_S = 300


class Reply:
    def __init__(self, response):
        self.status = response.status
        self.headers = response.headers
        self.body = response.read()

    @property
    def text(self):
        return self.body.decode()

    @property
    def json(self):
        return json.loads(self.body)


def wait_until(look, what="the condition"):
    """Returns look()'s first true result."""
    deadline = time.monotonic() + PATIENCE_S
    while not (result := look()):
        if time.monotonic() > deadline:
            raise AssertionError(f"{what} never held")
        time.sleep(0.01)
    return result


class Daemon:
    """One daemon with a store of its own. On a simulated source its clock stands still."""

    def __init__(self, folder, settings=None, **popen):
        self.folder = pathlib.Path(folder)
        self.settings = {"http.listen": "127.0.0.1:0", "store.dir": self.folder / "store"}
        if "source.type" not in (settings or {}):
            self.settings["clock.speed"] = 0
        self.settings.update(settings or {})
        self.popen = popen
        self.headers = {}
        self.log_path = self.folder / "daemon.log"
        self.start()

    def start(self):
        options = [f"--set={key}={value}" for key, value in self.settings.items()]
        with open(self.log_path, "a") as log:
            self.process = subprocess.Popen(
                [DAEMON, *options], stdout=subprocess.PIPE, stderr=log, text=True, **self.popen)
        with self.process.stdout as output:
            words = output.readline().split()
        if not words:
            self.process.wait(PATIENCE_S)
            raise AssertionError(f"the daemon did not start:\n{self.log}")
        self.url = words[-1]
        address = urllib.parse.urlsplit(self.url)
        self.address = (address.hostname, address.port)

    @property
    def log(self):
        return self.log_path.read_text()

    def stop(self):
        """Ends it with SIGTERM, and fails unless it exits cleanly, as a sanitizer would not."""
        if self.process.returncode is None:
            self.process.send_signal(signal.SIGTERM)
            if self.process.wait(PATIENCE_S) != 0:
                raise AssertionError(f"the daemon exited {self.process.returncode}:\n{self.log}")

    def kill(self):
        self.process.kill()
        self.process.wait(PATIENCE_S)

    def restart(self):
        self.stop()
        self.start()

    def connect(self):
        return http.client.HTTPConnection(*self.address, timeout=PATIENCE_S)

    def fetch(self, method, path, body=None, headers=None):
        """Any request to a whole path. A body that is not bytes is sent as JSON."""
        if body is not None and not isinstance(body, bytes):
            body = json.dumps(body).encode()
        connection = self.connect()
        try:
            connection.request(method, path, body, {**self.headers, **(headers or {})})
            return Reply(connection.getresponse())
        finally:
            connection.close()

    def request(self, method, route, body=None, headers=None):
        return self.fetch(method, API + route, body, headers)

    def call(self, method, route, body=None, headers=None):
        """The JSON of a request that must succeed."""
        reply = self.request(method, route, body, headers)
        if reply.status >= 300:
            raise AssertionError(f"{method} {route}: {reply.status} {reply.text}")
        return reply.json

    def get(self, route):
        return self.call("GET", route)

    def put(self, route, **body):
        return self.call("PUT", route, body)

    def post(self, route, **body):
        return self.call("POST", route, body)

    def status(self):
        return self.get("/status")

    def power_on(self, chip="bq2011", **straps):
        return self.put("/gauge", chip=chip, straps=straps)

    def advance(self, seconds):
        self.post("/clock/advance", seconds=seconds)

    def hold(self, seconds, **inputs):
        """Holds these inputs for a while, and returns the status after it."""
        self.put("/inputs", **inputs)
        self.advance(seconds)
        return self.status()

    def events(self, kind):
        return [e for e in self.get("/events/recent")["events"] if e["type"] == kind]

    def wait_for_run(self, number):
        def ended():
            run = self.get(f"/runs/{number}")
            return run if run["state"] != "running" else None
        return wait_until(ended, "the run's end")

    def run(self, *steps, **scenario):
        """Runs a scenario to its end, and returns its report."""
        return self.wait_for_run(self.post("/runs", steps=steps, **scenario)["id"])


class BenchTest(unittest.TestCase):
    """Gives each test a scratch folder, and daemons that are stopped after it."""

    maxDiff = None

    def scratch(self):
        folder = pathlib.Path(tempfile.mkdtemp(prefix="bqbench-test-"))
        self.addCleanup(shutil.rmtree, folder)
        return folder

    def start(self, settings=None, **popen):
        daemon = Daemon(self.scratch(), settings, **popen)
        self.addCleanup(daemon.stop)
        return daemon

    def assertProblem(self, reply, status, *words):
        """The reply is a problem document with this status, whose detail has each of the words."""
        self.assertEqual(reply.status, status, reply.text)
        self.assertEqual(reply.headers["Content-Type"], "application/problem+json")
        self.assertEqual(reply.json["status"], status)
        for word in words:
            self.assertIn(word, reply.json["detail"])


class SimulatedBenchTest(BenchTest):
    """Each test has `self.bench`, a default simulated bench whose clock stands still."""

    def setUp(self):
        self.bench = self.start()
