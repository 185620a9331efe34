"""No route, field, choice, metric, setting, command or flag of the release has gone."""

import copy
import re
import subprocess

from harness import CLIENT, DAEMON, PATIENCE_S
from release import OLD_CLIENT, OLD_DAEMON, RELEASE, ReleaseTest


class Api:
    """An OpenAPI document as a set of statements that a program may rely on."""

    def __init__(self, document):
        self.document = document
        self.offers, self.demands = set(), set()
        for path, methods in document["paths"].items():
            for method, operation in methods.items():
                self.add_operation(f"{method} {path}", operation)

    def resolve(self, node):
        while "$ref" in node:
            _, _, kind, name = node["$ref"].split("/")
            node = self.document["components"][kind][name]
        return node

    def add_operation(self, place, operation):
        for parameter in map(self.resolve, operation.get("parameters", [])):
            self.add_schema(f"{place} ?{parameter['name']}", parameter["schema"], False)
            if parameter.get("required"):
                self.demands.add((place, parameter["name"]))
        bodies = {"request": operation.get("requestBody", {}), **operation["responses"]}
        for name, body in bodies.items():
            self.offers.add(place)
            for kind, media in self.resolve(body).get("content", {}).items():
                self.add_schema(f"{place} {name} {kind} ", media["schema"], name != "request")

    def add_schema(self, place, node, is_reply):
        if isinstance(node, bool):
            return
        node = self.resolve(node)
        types = node.get("type", [])
        self.offers.add(place)
        self.offers.update(f"{place} may be {kind}" for kind in
                           ([types] if isinstance(types, str) else types) + node.get("enum", []))
        for name in node.get("required", []):
            if is_reply:
                self.offers.add(f"{place} always has {name}")
            else:
                self.demands.add((place, name))
        for part in node.get("allOf", []) + node.get("anyOf", []):
            self.add_schema(place, part, is_reply)
        for name, part in node.get("properties", {}).items():
            self.add_schema(f"{place}.{name}", part, is_reply)
        for key in node.keys() & {"items", "additionalProperties"}:
            self.add_schema(f"{place}[]", node[key], is_reply)

    def broken_by(self, new):
        return sorted(self.offers - new.offers) + sorted(
            f"{place} now needs {name}" for place, name in new.demands - self.demands
            if place in self.offers)


def output(*command):
    return subprocess.run(command, capture_output=True, text=True, check=True,
                          timeout=PATIENCE_S).stdout


def flags(*command):
    return set(re.findall(r"(?<![\w-])--?[a-zA-Z][\w-]*", output(*command, "--help")))


class Names(ReleaseTest):
    def test_routes_fields_and_choices(self):
        old, new = (Api(bench.get("/openapi.json")) for bench in (self.start_old(), self.start()))
        self.assertEqual(old.broken_by(new)[:20], [])

    def test_that_check_can_fail(self):
        document = self.start_old().get("/openapi.json")
        for spoil in (lambda paths, schemas: paths.pop("/api/v1/lease"),
                      lambda paths, schemas: schemas["StepReport"]["properties"].pop("message"),
                      lambda paths, schemas: schemas["StepReport"]["required"].pop(),
                      lambda paths, schemas: schemas["RunKind"]["enum"].pop(),
                      lambda paths, schemas: schemas["Scenario"]["required"].append("name")):
            spoiled = copy.deepcopy(document)
            spoil(spoiled["paths"], spoiled["components"]["schemas"])
            self.assertTrue(Api(document).broken_by(Api(spoiled)))

    def test_metrics(self):
        old, new = (set(re.findall(r"^# TYPE (.*)", bench.fetch("GET", "/metrics").text, re.M))
                    for bench in (self.start_old(), self.start()))
        self.assertTrue(old)
        self.assertEqual(old - new, set())

    def test_settings(self):
        def is_known(key):
            done = subprocess.run([DAEMON, "--check-config", f"--set={key}=1"],
                                  capture_output=True, text=True, timeout=PATIENCE_S)
            return "is not a setting" not in done.stderr
        keys = re.findall(r'^    \{(?:\.name = )?"(\w+\.\w+)"',
                          (RELEASE / "daemon/settings/keys.c").read_text(), re.M)
        self.assertGreater(len(keys), 40)
        self.assertEqual([key for key in keys + ["pack.colour"] if not is_known(key)],
                         ["pack.colour"])

    def test_the_released_settings_file(self):
        output(DAEMON, "--check-config", "--config", RELEASE / "systemd/bqbench.ini")

    def test_commands_and_flags(self):
        commands = re.findall(r"^  ([a-z]+) ", output(OLD_CLIENT, "--help"), re.M)
        self.assertGreater(len(commands), 20)
        self.assertEqual(flags(OLD_DAEMON) - flags(DAEMON), set())
        for words in [[]] + [[command] for command in commands]:
            self.assertEqual(flags(OLD_CLIENT, *words) - flags(CLIENT, *words), set(), words)
