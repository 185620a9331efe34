"""Runs the client as a user would, against a daemon or a stand-in that the test has set up."""

import http.server
import json
import os
import subprocess
import threading

from harness import BUILD, CLIENT, PATIENCE_S, BenchTest


class StandIn(http.server.ThreadingHTTPServer):
    """Answers each GET with `answer(path)`, which gives a status and bytes; notes the paths."""

    def __init__(self, answer):
        self.paths = []
        server = self

        class Handler(http.server.BaseHTTPRequestHandler):
            def do_GET(self):
                server.paths.append(self.path)
                status, body, *length = answer(self.path)
                self.send_response(status)
                self.send_header("Content-Length", str(length[0] if length else len(body)))
                self.end_headers()
                self.wfile.write(body)

            def log_message(self, *_):
                pass

        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()


class ClientTest(BenchTest):
    """`self.bench` is a simulated bench whose clock stands still, and the client's daemon."""

    def setUp(self):
        self.bench = self.start()
        self.variables = {}

    def stand_in(self, answer):
        server = StandIn(answer)
        self.addCleanup(server.server_close)
        self.addCleanup(server.shutdown)
        return server

    def environment(self):
        kept = {name: value for name, value in os.environ.items() if not name.startswith("BQBENCH")}
        return {**kept, "PATH": f"{BUILD}:{os.environ['PATH']}", "BQBENCH_URL": self.bench.url,
                **self.variables}

    def program(self, *command, status=0, text=""):
        done = subprocess.run(list(map(str, command)), input=text, capture_output=True,
                              encoding="utf-8", env=self.environment(), timeout=PATIENCE_S)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done

    def client(self, *arguments, **options):
        return self.program(CLIENT, *arguments, **options)

    def text(self, *arguments, **options):
        return self.client(*arguments, **options).stdout

    def json(self, *arguments, **options):
        return json.loads(self.text(*arguments, "--json", **options))

    def refused(self, cause, *arguments, **options):
        self.assertIn(cause, self.client(*arguments, status=2, **options).stderr)

    def background(self, *arguments):
        process = subprocess.Popen([CLIENT, *map(str, arguments)], stdout=subprocess.PIPE,
                                   stderr=subprocess.PIPE, encoding="utf-8", env=self.environment())
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def half_full(self):
        """Both gauges at 6400h, with no current."""
        self.bench.put("/inputs", sr_mv=0, sb_v=1.2, temp_c=25)
        self.bench.put("/both/registers/NACH", value=0x64)
