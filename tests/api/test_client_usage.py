"""The client's command line, its way to the daemon, and its help."""

import json
import re
import shutil
import socket
import unittest

from client_harness import ClientTest
from harness import CLIENT, TOP

TOKEN = "a-token-that-is-long-enough-0123456789"


class Connection(ClientTest):
    def test_the_forms_of_a_url(self):
        url = self.bench.url
        for form in (url + "/", url + "/api/v1/", url.removeprefix("http://")):
            self.assertEqual(self.json("--url", form, "status")["chip"], "bq2011")
        self.refused("is not a URL", "status", "--url", url.replace("http", "ftp"))
        self.refused("--token-file", "status", "--url", url.replace("//", "//me:secret@"))

    def test_a_token_comes_from_a_file_or_the_environment_and_is_never_shown(self):
        path = self.scratch() / "token"
        path.write_text(TOKEN + "\n")
        path.chmod(0o600)
        self.bench = self.start({"http.token_file": path})
        self.refused("--token-file or BQBENCH_TOKEN", "status")
        path.write_text("\ufeff" + TOKEN + "\r\n")
        self.client("status", "--token-file", path)
        self.variables["BQBENCH_TOKEN"] = TOKEN
        self.client("status")
        self.assertNotIn(TOKEN, self.client("status", "--token=" + TOKEN, status=2).stderr)
        for wrong in ("wrong" + TOKEN, TOKEN + "\r\nsecond line"):
            self.variables["BQBENCH_TOKEN"] = wrong
            self.assertNotIn(TOKEN, self.client("status", status=2).stderr)

    @unittest.skipUnless(shutil.which("openssl"), "openssl is needed")
    def test_tls_needs_a_trusted_certificate(self):
        certificate, key = self.bench.folder / "cert.pem", self.bench.folder / "key.pem"
        self.program("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                     "ec_paramgen_curve:P-256", "-nodes", "-subj", "/CN=bench", "-addext",
                     "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate)
        self.bench = self.start({"http.tls_cert_file": certificate, "http.tls_key_file": key})
        self.refused("--ca-file", "status")
        self.client("status", "--ca-file", certificate)

    def test_loopback_does_not_go_through_a_proxy(self):
        proxy = self.stand_in(lambda _: (502, b""))
        self.variables = {"http_proxy": proxy.url, "no_proxy": "", "NO_PROXY": ""}
        self.client("status")
        self.assertEqual(proxy.paths, [])

    def test_a_server_that_is_silent_or_is_no_daemon(self):
        with socket.create_server(("127.0.0.1", 0)) as silent:
            self.refused("did not answer in time", "status", "--timeout-s=0.2",
                         "--url=127.0.0.1:%d" % silent.getsockname()[1])
        page = self.stand_in(lambda _: (200, b"<html>"))
        self.refused("not as bqbenchd does", "status", "--url", page.url)

    def test_a_servers_control_characters_do_not_reach_the_terminal(self):
        noise = "a\x1b[2J\x9b\r\nb"
        status = {**self.bench.status(), "chip": noise}
        server = self.stand_in(lambda path: (200, json.dumps(status).encode()) if "status" in path
                               else (409, json.dumps({"detail": noise}).encode()))
        self.variables["BQBENCH_URL"] = server.url
        self.assertIn("a?[2J", self.text("status"))
        self.assertEqual(self.client("runs", status=2).stderr, "bqbench: a?[2J????b\n")
        self.assertNotRegex(self.text("status", "--json"), "[\x1b\x9b]")

    def test_output_that_cannot_be_written_is_an_error(self):
        self.program("sh", "-c", "bqbench status >/dev/full", status=2)


class Help(ClientTest):
    def commands(self):
        return re.findall(r"^  ([a-z]+) ", self.text("--help"), re.M)

    def test_mistakes_are_named(self):
        self.refused("name a command")
        self.refused("the commands are status, read", "stat")
        self.refused("no option --fast; see `bqbench status --help`", "status", "--fast")
        self.refused("--count needs a value", "watch", "--count")
        self.refused("--json takes no value", "status", "--json=1")
        self.assertRegex(self.text("--version"), r"^bqbench \d+\.\d+")

    def test_the_manuals_have_every_command_and_option(self):
        page = (TOP / "clients" / "bqbench.1").read_text().replace("\\-", "-")
        manual = (TOP / "docs" / "client.md").read_text()
        self.assertGreater(len(self.commands()), 20)
        for command in self.commands():
            self.assertRegex(page, rf"\n(\.B |\\fB){command}\b")
            self.assertTrue(command == "help" or "`" + command in manual, command)
            for option in re.findall(r"^  (--[a-z-]+)", self.text("help", command), re.M):
                self.assertRegex(page, option + "(?![a-z-])")

    def complete(self, *words):
        script = ('. "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
                  '_bqbench "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"')
        return self.program("bash", "-c", script, "bash", TOP / "clients" / "bqbench.bash", CLIENT,
                            *words).stdout.split()

    def test_completion(self):
        self.assertEqual(self.complete("--json", "st"), ["status", "straps"])
        self.assertEqual(self.complete("run", "--ju"), ["--junit"])
        self.assertEqual(self.complete("reset", ""), ["emu", "dut", "both"])
        self.assertEqual(self.complete("replay", "--chip", "bq2011"), ["bq2011", "bq2011j"])
        self.assertEqual(self.complete("replay", "--fresh", ""), [])


if __name__ == "__main__":
    unittest.main()
