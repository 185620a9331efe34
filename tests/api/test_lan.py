"""bqbench-lan, on settings of the test's own. A daemon is only ever started on loopback."""

import http.client
import shutil
import ssl
import subprocess
import unittest
from unittest import mock

import harness
from harness import BUILD, DAEMON, PATIENCE_S, TOP, BenchTest

EXAMPLE = (TOP / "systemd/bqbench.ini").read_bytes()


class Lan(BenchTest):
    def setUp(self):
        self.prefix = self.scratch()
        for folder in "bin", "sbin", "etc":
            (self.prefix / folder).mkdir()
        (self.prefix / "bin/bqbenchd").symlink_to(DAEMON.resolve())
        shutil.copy(BUILD / "systemd/bqbench-lan", self.prefix / "sbin")
        self.folder = self.prefix / "etc"
        self.config, self.token = self.folder / "bqbench.ini", self.folder / "token"
        self.config.write_bytes(EXAMPLE)

    def lan(self, *arguments, status=0):
        done = subprocess.run([self.prefix / "sbin/bqbench-lan", f"--config={self.config}",
                               *arguments], text=True, capture_output=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout + done.stderr

    def start_on_loopback(self, address="127.0.0.1"):
        wrapper = self.prefix / "daemon"
        wrapper.write_text(f'#!/bin/sh\nexec {DAEMON} --config {self.config} "$@"\n')
        wrapper.chmod(0o755)
        with mock.patch.object(harness, "DAEMON", wrapper):
            return self.start({"http.listen": f"{address}:0"})

    def use_token(self, bench):
        self.assertProblem(bench.request("GET", "/status"), 401)
        bench.headers["Authorization"] = f"Bearer {self.token.read_text().strip()}"
        return bench.get("/diagnostics")["settings"]

    def test_on_makes_a_private_token_that_the_daemon_asks_for(self):
        said = self.lan("on")
        self.assertRegex(said, r"http://\S+\.local:2011")
        self.assertIn("\nhttp.listen = 0.0.0.0:2011 ", self.config.read_text())
        self.assertRegex(self.token.read_text(), r"\A[0-9a-f]{48}\n\Z")
        self.assertNotIn(self.token.read_text().strip(), said)
        self.assertEqual(self.token.stat().st_mode & 0o777, 0o640)
        self.use_token(self.start_on_loopback())

    def test_tls_can_be_checked_against_its_certificate(self):
        self.assertIn("https://", self.lan("on", "--tls", "--listen", "127.0.0.2:2011"))
        self.assertEqual((self.folder / "tls-key.pem").stat().st_mode & 0o777, 0o640)
        bench = self.start_on_loopback("127.0.0.2")
        context = ssl.create_default_context(cafile=self.folder / "tls-cert.pem")
        bench.connect = lambda: http.client.HTTPSConnection(*bench.address, context=context,
                                                            timeout=PATIENCE_S)
        self.use_token(bench)

    def test_again_keeps_the_address_tls_and_token_unless_told(self):
        self.lan("on", "--tls", "--listen", "127.0.0.2:2012")
        before = {path.name: path.read_text().splitlines() for path in self.folder.iterdir()}
        self.assertIn("https://127.0.0.2:2012", self.lan("on"))
        self.lan("on", "--tls")
        self.assertEqual(
            {path.name: path.read_text().splitlines() for path in self.folder.iterdir()}, before)
        self.lan("on", "--new-token")
        self.assertNotEqual(self.token.read_text().splitlines(), before["token"])

    def test_off_gives_the_settings_back(self):
        self.config.chmod(0o604)
        self.lan("on", "--tls")
        self.assertIn("http://127.0.0.1:2011", self.lan("off"))
        self.assertEqual(self.config.read_bytes(), EXAMPLE)
        self.assertEqual(self.config.stat().st_mode & 0o777, 0o604)

    def test_the_users_own_lines_give_way_and_the_rest_stay(self):
        self.config.write_bytes(b"\xef\xbb\xbf[ HTTP ]\r\n  Listen=127.0.0.1:9\r\nhosts = a\r\n"
                                b"[pack]\r\nhttp.token_file : old\r\ncells = 3")
        self.lan("on")
        self.assertIn("#   Listen=127.0.0.1:9", self.config.read_text())
        settings = self.use_token(self.start_on_loopback())
        self.assertEqual((settings["http.hosts"], settings["pack.cells"]), ("a", "3"))

    def test_a_mistake_changes_nothing(self):
        for settings, arguments, cause in (
                (EXAMPLE, ["on", "--tls", "--listen", "everywhere"], "http.listen"),
                (EXAMPLE, ["on", "--listen"], "take a value"),
                (EXAMPLE, ["on", "--tsl"], "no option"),
                (EXAMPLE, [], "on or off"),
                (b"[pack]\ncells = many\n", ["on"], f"{self.config}, line 2"),
                ("[pack]\n".encode("utf-16"), ["on"], "UTF-8")):
            with self.subTest(cause):
                self.config.write_bytes(settings)
                self.assertIn(cause, self.lan(*arguments, status=2))
                self.assertEqual(list(self.folder.iterdir()), [self.config])
                self.assertEqual(self.config.read_bytes(), settings)


if __name__ == "__main__":
    unittest.main()
