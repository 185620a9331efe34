"""Who may use the bench: the address, the token, TLS, and other sites' pages."""

import http.client
import socket
import ssl
import subprocess
import unittest
import warnings

from harness import API, DAEMON, PATIENCE_S, BenchTest, SimulatedBenchTest
from routes import daemon_routes, example_path

TOKEN = "correct-horse-2011"


def check_config(*settings):
    return subprocess.run([DAEMON, "--check-config", *(f"--set={s}" for s in settings)],
                          text=True, capture_output=True)


class Address(BenchTest):
    def test_the_default_is_loopback(self):
        # With no token any other would be refused, as below. The port may be a developer's own.
        self.assertEqual(check_config().returncode, 0)

    def test_any_other_address_needs_a_token(self):
        token = self.scratch() / "token"
        token.write_text(TOKEN)
        for address in ("0.0.0.0", "[::]", "192.0.2.1", "128.0.0.1", "[2001:db8::1]",
                        "[::ffff:192.0.2.1]"):
            with self.subTest(address):
                listen = f"http.listen={address}:2011"
                refused = check_config(listen)
                self.assertEqual(refused.returncode, 2)
                self.assertIn("http.token_file", refused.stderr)
                self.assertEqual(check_config(listen, f"http.token_file={token}").returncode, 0)

    def test_loopback_needs_none(self):
        for address in ("127.0.0.1", "127.8.9.10", "[::1]", "localhost"):
            self.assertEqual(check_config(f"http.listen={address}:2011").returncode, 0, address)

    def test_a_bad_token_file_is_refused_without_showing_it(self):
        token = self.scratch() / "token"
        for text in (None, "", " \n", "hunter2 hunter3", "hunter2\nhunter3", "hunter2é",
                     "hunter2" * 100):
            with self.subTest(text):
                if text is not None:
                    token.write_text(text, encoding="utf-8")
                refused = check_config(f"http.token_file={token}")
                self.assertEqual(refused.returncode, 2)
                self.assertIn(str(token), refused.stderr)
                self.assertNotIn("hunter", refused.stderr + refused.stdout)


class Token(BenchTest):
    def guarded(self, text=TOKEN + "\n", encoding="ascii"):
        token = self.scratch() / "token"
        token.write_text(text, encoding=encoding)
        return self.start({"http.token_file": token})

    def status_with(self, bench, authorization, **headers):
        return bench.request("GET", "/status", None, {"Authorization": authorization, **headers})

    def test_every_route_needs_it_but_the_page_and_healthz(self):
        bench = self.guarded()
        for method, path in daemon_routes() - {("GET", "/healthz")}:
            for headers in ({}, {"Authorization": "Bearer wrong"}):
                with self.subTest(method=method, path=path, headers=headers):
                    reply = bench.fetch(method, example_path(path), None, headers)
                    self.assertProblem(reply, 401, "token")
                    self.assertEqual(reply.headers["WWW-Authenticate"], "Bearer")
        for method, path in ("HEAD", API + "/status"), ("GET", "/API/V1/Status/"):
            self.assertEqual(bench.fetch(method, path).status, 401)
        for path in "/", "/healthz":
            self.assertEqual(bench.fetch("GET", path).status, 200)

    def test_a_refused_change_is_not_made(self):
        bench = self.guarded()
        self.assertProblem(bench.request("PUT", "/emu/registers/BATID", {"value": 90}), 401)
        bench.headers["Authorization"] = f"Bearer {TOKEN}"
        self.assertEqual(bench.get("/emu/registers/BATID")["value"], 0)

    def test_only_the_whole_token_will_do(self):
        bench = self.guarded()
        for wrong in ("", TOKEN[:-1], TOKEN + "1", TOKEN.upper(), TOKEN * 2, f"{TOKEN} x"):
            self.assertEqual(self.status_with(bench, f"Bearer {wrong}").status, 401, wrong)
        for wrong in (TOKEN, f"Basic {TOKEN}"):
            self.assertEqual(self.status_with(bench, wrong).status, 401, wrong)
        for right in (f"Bearer {TOKEN}", f"bearer  {TOKEN}"):
            self.assertEqual(self.status_with(bench, right).status, 200, right)

    def test_it_is_not_taken_from_a_url_or_a_cookie(self):
        bench = self.guarded()
        for name in "token", "access_token":
            reply = bench.request("GET", f"/status?{name}={TOKEN}", None,
                                  {"Cookie": f"{name}={TOKEN}"})
            self.assertProblem(reply, 401)

    def test_the_file_may_come_from_any_editor(self):
        for encoding in "utf-8-sig", "utf-16":
            bench = self.guarded(f" {TOKEN}\r\n\r\n", encoding)
            self.assertEqual(self.status_with(bench, f"Bearer {TOKEN}").status, 200, encoding)

    def test_it_is_in_no_reply_log_or_store(self):
        bench = self.guarded()
        replies = [self.status_with(bench, f"Bearer {TOKEN}x"),
                   bench.request("GET", f"/status?token={TOKEN}")]
        bench.headers["Authorization"] = f"Bearer {TOKEN}"
        bench.run({"wait_s": 1})
        replies += [bench.fetch(method, example_path(path)) for method, path in daemon_routes()
                    if method == "GET" and path != API + "/events"]
        bench.stop()
        files = [path.read_bytes() for path in bench.folder.rglob("*") if path.is_file()]
        self.assertGreaterEqual(len(files), 2)
        for content in files + [bytes(reply.headers) + reply.body for reply in replies]:
            self.assertNotIn(TOKEN.encode(), content)

    def test_with_it_the_bench_answers_to_any_address_and_its_own_name(self):
        bench, own = self.guarded(), socket.gethostname()
        for host, status in {"192.0.2.1:2011": 200, "[2001:db8::1]:2011": 200, own: 200,
                             f"{own}.local:2011": 200, f"{own}.example.com": 403,
                             "example.com": 403}.items():
            self.assertEqual(self.status_with(bench, f"Bearer {TOKEN}", Host=host).status, status,
                             host)


class Tls(BenchTest):
    def make_pair(self):
        folder = self.scratch()
        subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                        "ec_paramgen_curve:prime256v1", "-nodes", "-subj", "/CN=bench", "-addext",
                        "subjectAltName=IP:127.0.0.1", "-keyout", "key", "-out", "cert"],
                       cwd=folder, check=True, capture_output=True)
        return {"http.tls_cert_file": folder / "cert", "http.tls_key_file": folder / "key"}

    def secured(self):
        pair = self.make_pair()
        bench = self.start(pair)
        context = ssl.create_default_context(cafile=pair["http.tls_cert_file"])
        bench.connect = lambda: http.client.HTTPSConnection(*bench.address, context=context,
                                                            timeout=PATIENCE_S)
        return bench, context

    def test_it_serves_https_and_nothing_else(self):
        bench, _ = self.secured()
        self.assertTrue(bench.url.startswith("https://"))
        self.assertEqual(bench.call("PUT", "/dut/registers/BATID", {"value": 90},
                                    {"Origin": bench.url})["value"], 90)
        del bench.connect
        with self.assertRaises((OSError, http.client.HTTPException)):
            bench.status()

    def test_old_versions_are_refused(self):
        bench, context = self.secured()
        context.set_ciphers("DEFAULT:@SECLEVEL=0")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            context.minimum_version = ssl.TLSVersion.TLSv1
            context.maximum_version = ssl.TLSVersion.TLSv1_1
        with self.assertRaises(OSError):
            bench.status()
        context.maximum_version = ssl.TLSVersion.TLSv1_2
        self.assertEqual(bench.status()["chip"], "bq2011")

    def test_half_a_pair_is_refused(self):
        for key, path in self.make_pair().items():
            refused = check_config(f"{key}={path}")
            self.assertEqual(refused.returncode, 2)
            self.assertIn("TLS needs both", refused.stderr)

    def test_a_pair_that_does_not_match_is_refused(self):
        pair = {**self.make_pair(), "http.tls_key_file": self.make_pair()["http.tls_key_file"]}
        with self.assertRaisesRegex(AssertionError, "matching pair"):
            self.start(pair)

    def test_check_config_tries_the_pair(self):
        good, other = self.make_pair(), self.make_pair()
        for changes, status in (({}, 0), ({"http.tls_key_file": other["http.tls_key_file"]}, 2),
                                ({"http.tls_key_file": good["http.tls_cert_file"]}, 2),
                                ({"http.tls_cert_file": good["http.tls_key_file"]}, 2)):
            options = [f"--set={key}={value}" for key, value in {**good, **changes}.items()]
            done = subprocess.run([DAEMON, "--check-config", *options], capture_output=True,
                                  text=True, timeout=PATIENCE_S)
            self.assertEqual((done.returncode, "matching pair" in done.stderr),
                             (status, status != 0), changes)


class OtherSites(SimulatedBenchTest):
    def write(self, **headers):
        return self.bench.request("PUT", "/emu/registers/BATID", {"value": 90}, headers)

    def test_another_origin_can_change_nothing(self):
        port = self.bench.address[1]
        for origin in ("http://example.com", "null", "", f"http://127.0.0.1:{port + 1}",
                       f"http://localhost:{port}", f"{self.bench.url}.example.com"):
            with self.subTest(origin):
                self.assertProblem(self.write(Origin=origin), 403, "another site")
        self.assertEqual(self.bench.get("/emu/registers/BATID")["value"], 0)
        self.assertEqual(self.write(Origin=self.bench.url).status, 200)

    def test_no_other_origin_is_given_leave(self):
        reply = self.bench.request("OPTIONS", "/inputs", None, {
            "Origin": "http://example.com", "Access-Control-Request-Method": "PUT"})
        self.assertProblem(reply, 403)
        self.assertNotIn("access-control", str(reply.headers).lower())

    def test_another_site_may_link_to_the_page_but_not_to_the_api(self):
        for site, status in {"cross-site": 403, "same-site": 403, "same-origin": 200,
                             "none": 200}.items():
            headers = {"Sec-Fetch-Site": site}
            self.assertEqual(self.bench.request("GET", "/dut/registers", None, headers).status,
                             status, site)
            self.assertEqual(self.bench.fetch("GET", "/", None, headers).status, 200)

    def test_a_name_that_another_site_could_own_is_refused(self):
        for host in ("example.com", "localhost.example.com", "127.0.0.1.example.com:2011",
                     "192.0.2.1", "0.0.0.0"):
            with self.subTest(host):
                self.assertProblem(self.write(Host=host, Origin=f"http://{host}"), 403,
                                   "http.hosts")
                self.assertProblem(self.bench.fetch("GET", "/", None, {"Host": host}), 403)
        for host in "localhost:2011", "LOCALHOST", "[::1]:2011", "127.0.0.2":
            self.assertEqual(self.write(Host=host).status, 200, host)

    def test_more_names_can_be_given(self):
        self.bench = self.start({"http.hosts": "bench.example.com, other"})
        for host, status in {"Bench.example.com:2011": 200, "other": 200, "bench": 403,
                             "example.com": 403}.items():
            self.assertEqual(self.write(Host=host).status, status, host)


class Files(BenchTest):
    def setUp(self):
        self.folder = self.scratch()
        for name in "web/index.html", "web/.hidden.js", "web/notes.txt", "outside.html":
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_text(f"in {name}")
        self.bench = self.start({"http.web_dir": self.folder / "web"})

    def policy(self, path):
        reply = self.bench.fetch("GET", path)
        self.assertEqual(reply.headers["X-Content-Type-Options"], "nosniff")
        return dict(rule.split(None, 1)
                    for rule in reply.headers["Content-Security-Policy"].split(";"))

    def test_the_page_may_load_only_from_the_bench_and_cannot_be_framed(self):
        policy = self.policy("/")
        self.assertEqual(set(policy.values()), {"'self'", "'none'"})
        for rule in "default-src", "frame-ancestors", "base-uri", "form-action":
            self.assertEqual(policy[rule], "'none'")

    def test_other_replies_may_load_nothing(self):
        for path in API + "/status", API + "/nothing", "/metrics", "/nothing.js":
            self.assertEqual(self.policy(path),
                             {"default-src": "'none'", "frame-ancestors": "'none'"})

    def test_nothing_outside_the_folder_is_served(self):
        self.assertEqual(self.bench.fetch("GET", "/index.html").text, "in web/index.html")
        outside = self.folder / "outside.html"
        for path in ("/../outside.html", "/%2e%2e/outside.html", "/..%2foutside.html",
                     "/%252e%252e/outside.html", "/..\\outside.html", "../outside.html",
                     f"/{outside}", f"/lib/dygraphs/../../../..{outside}",
                     f"/lib/dygraphs/{outside}", "/.hidden.js", "/notes.txt", "/notes.txt%00.js",
                     f"/{'a' * 5000}.js", f"{API}/scenarios/..%2f..%2foutside"):
            with self.subTest(path[:60]):
                self.assertProblem(self.bench.fetch("GET", path), 404)


if __name__ == "__main__":
    unittest.main()
