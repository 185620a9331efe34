"""The server itself: bodies, errors, streams, limits and shutdown."""

import concurrent.futures
import contextlib
import json
import socket
import subprocess
import unittest

from harness import API, DAEMON, PATIENCE_S, BenchTest, Reply, SimulatedBenchTest, wait_until


def next_event(response, kind):
    name = None
    for line in map(bytes.decode, response):
        if line.startswith("event: "):
            name = line.split()[1]
        elif line.startswith("data: ") and name == kind:
            return json.loads(line[len("data: "):])
    raise AssertionError("the stream ended")


class Bodies(SimulatedBenchTest):
    def test_json_is_taken_as_editors_and_curl_send_it(self):
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        for value, encoding in enumerate(["utf-8", "utf-8-sig", "utf-16", "utf-16-be"]):
            body = f'\r\n{{"Value": {value}}}\r\n'.encode(encoding)
            self.assertEqual(self.bench.call("PUT", "/EMU/Registers/batid/", body, form)["value"],
                             value)

    def test_bad_bodies_get_a_clear_refusal(self):
        for body, status, word in [
                (b'{"speed": 1,}', 400, "line 1, column 13"), (b"[1]", 400, "object"),
                (b'{"speed": 1, "speed": 2}', 400, "duplicate"), (b"", 400, "missing"),
                (b'{"speed": 1, "SPEED": 2}', 400, "twice"), (b'{"\xe4": 1}', 400, "UTF-8"),
                (b"[" * 17 + b"]" * 17, 400, "16 levels"), (b"\0\0\0", 400, "not text"),
                (b" " * (256 * 1024 + 1), 413, "256 KiB")]:
            with self.subTest(body=body[:20]):
                self.assertProblem(self.bench.request("PUT", "/clock", body), status, word)
        self.assertEqual(self.bench.get("/clock")["speed"], 0)

    def test_an_oversized_body_is_refused_in_chunks_or_before_it_is_sent(self):
        connection = self.bench.connect()
        self.addCleanup(connection.close)
        connection.request("PUT", API + "/clock", iter([b" " * 100000] * 3))
        self.assertProblem(Reply(connection.getresponse()), 413)
        connection.request("POST", API + "/replay", headers={"Content-Length": str(2 ** 40)})
        self.assertProblem(Reply(connection.getresponse()), 413, "262144 KiB")

    def test_wrong_routes_methods_queries_and_keys(self):
        self.assertProblem(self.bench.request("GET", "/nothing"), 404, "openapi.json")
        self.assertProblem(self.bench.request("GET", "/%ff%0a"), 404)
        reply = self.bench.request("DELETE", "/clock")
        self.assertProblem(reply, 405, "GET, PUT")
        self.assertEqual(reply.headers["Allow"], "GET, PUT")
        self.assertProblem(self.bench.request("GET", "/history?form_s=1"), 400, "from_s")
        self.assertProblem(self.bench.request("GET", "/history?points=0"), 400, "1 to 4000")
        self.assertProblem(self.bench.request("POST", "/emu/reset", {"hard": 1}), 400, "hard")

    def test_a_connection_is_kept_alive(self):
        connection = self.bench.connect()
        self.addCleanup(connection.close)
        for route in ("/status", "/dut/registers", "/status"):
            connection.request("GET", API + route)
            self.assertEqual(Reply(connection.getresponse()).status, 200)
            self.assertIsNotNone(connection.sock)


class Clients(SimulatedBenchTest):
    def open_stream(self, headers=None):
        connection = self.bench.connect()
        self.addCleanup(connection.close)
        connection.request("GET", API + "/events", headers=headers or {})
        response = connection.getresponse()
        self.addCleanup(response.close)
        return response

    def open_socket(self):
        sock = socket.create_connection(self.bench.address, PATIENCE_S)
        self.addCleanup(sock.close)
        return sock

    def metric(self, name):
        lines = self.bench.fetch("GET", "/metrics").text.splitlines()
        return [int(line.split()[1]) for line in lines if line.startswith(f"bqbench_{name} ")]

    def test_the_stream_carries_changes_and_events_and_resumes(self):
        stream = self.open_stream()
        self.assertEqual(next_event(stream, "status")["time_s"], 0)
        self.bench.advance(100)
        event = next_event(stream, "event")
        self.assertEqual(event["type"], "valid_charge")
        wait_until(lambda: next_event(stream, "status")["time_s"] == 100)
        resumed = self.open_stream({"Last-Event-ID": str(event["id"] - 1)})
        self.assertEqual(next_event(resumed, "event"), event)

    def test_streams_are_limited_and_dead_ones_are_freed(self):
        sockets = [self.open_socket() for _ in range(32)]
        for sock in sockets:
            sock.sendall(b"GET /api/v1/events HTTP/1.1\r\nHost: localhost\r\n\r\n")
        wait_until(lambda: self.metric("http_streams") == [32])
        self.assertProblem(self.bench.request("GET", "/events"), 503, "32")
        self.assertEqual(self.bench.hold(10)["time_s"], 10)  # though none of them reads
        for sock in sockets:
            sock.close()
        wait_until(lambda: self.metric("http_streams") == [0])

    def test_connections_are_limited_with_an_answer_and_never_a_hang(self):
        sockets = [self.open_socket() for _ in range(128)]
        self.assertProblem(self.bench.request("GET", "/status"), 503, "128")
        sockets += [self.open_socket() for _ in range(300)]
        self.assertEqual(sockets[-1].recv(1), b"")
        for sock in sockets:
            sock.close()

        def recovered():
            # Until the daemon has seen those close, this one is past the limit too.
            with contextlib.suppress(ConnectionError):
                return self.metric("http_connections") == [1]
        wait_until(recovered)

    def test_half_sent_requests_and_unread_exports_hold_up_nobody(self):
        self.bench.run({"wait_s": 1}, {"set": {"sr_mv": 0, "sb_v": 1.2}}, {"wait_s": 30000})
        self.open_socket().sendall(b"PUT /api/v1/clock HTTP/1.1\r\nContent-Length: 9\r\n\r\n{")
        for _ in range(4):
            sock = self.open_socket()
            sock.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            sock.sendall(b"GET /api/v1/runs/1/export.json HTTP/1.1\r\nHost: localhost\r\n\r\n")
            self.assertIn(b"200", sock.recv(20))
        self.assertProblem(self.bench.request("GET", "/runs/1/export.csv"), 503, "4 uploads")
        self.assertEqual(self.bench.run({"compare": "match"})["state"], "passed")

    def test_long_advances_are_limited_leave_the_bench_usable_and_can_be_ended(self):
        with concurrent.futures.ThreadPoolExecutor(9) as pool:
            calls = [pool.submit(self.bench.request, "POST", "/clock/advance", {"seconds": 1e9})
                     for _ in range(9)]
            self.assertProblem(next(concurrent.futures.as_completed(calls)).result(), 503, "8")
            self.assertEqual(self.bench.put("/dut/registers/BATID", value=3)["value"], 3)
            self.bench.put("/clock", speed=0)
        self.assertEqual(sorted(call.result().status for call in calls), [409] * 8 + [503])

    def test_many_writers_each_get_their_own_answer(self):
        def write(value):
            return self.bench.put("/dut/registers/BATID", value=value)["value"]
        with concurrent.futures.ThreadPoolExecutor(12) as pool:
            self.assertEqual(list(pool.map(write, range(120))), list(range(120)))

    def test_sigterm_with_streams_and_a_request_open_ends_cleanly(self):
        streams = [self.open_stream() for _ in range(3)]
        with concurrent.futures.ThreadPoolExecutor(1) as pool:
            call = pool.submit(self.bench.request, "POST", "/clock/advance", {"seconds": 1e9})
            wait_until(lambda: self.bench.status()["time_s"] > 0)
            self.bench.stop()
        self.assertProblem(call.result(), 503, "stopping")
        for stream in streams:
            self.assertTrue(stream.read().endswith(b"\n\n"))


class Starting(BenchTest):
    def daemon(self, *options):
        return subprocess.run([DAEMON, *options], capture_output=True, text=True,
                              timeout=PATIENCE_S)

    def test_it_starts_without_the_dashboards_files_and_says_so(self):
        bench = self.start({"http.web_dir": self.scratch()})
        self.assertIn("files are missing", bench.fetch("GET", "/").text)
        self.assertEqual(bench.fetch("GET", "/healthz").json, {"ok": True})

    def test_a_taken_port_is_named(self):
        result = self.daemon("--set", "http.listen=%s:%d" % self.start().address)
        self.assertEqual(result.returncode, 1)
        self.assertIn("http.listen", result.stderr)

    def test_a_file_is_checked_and_an_option_overrides_it(self):
        path = self.scratch() / "bench.ini"
        path.write_text("[pack]\r\n\r\ncells = four\r\n", encoding="utf-16")
        result = self.daemon("--config", path, "--check-config")
        self.assertEqual(result.returncode, 2)
        self.assertIn(f"{path}, line 3: pack.cells", result.stderr)
        result = self.daemon("--set", "pack.cells=4", "--config", path, "--check-config")
        self.assertEqual(result.returncode, 0, result.stderr)


if __name__ == "__main__":
    unittest.main()
