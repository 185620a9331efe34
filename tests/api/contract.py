"""Holds requests and replies against the OpenAPI document, and notes what of it has been seen."""

import functools
import json
import urllib.parse

import jsonschema

from harness import TOP


def merged(whole, part):
    for key, value in part.items():
        whole[key] = merged(whole[key], value) if key in whole else value
    return whole


DOCUMENT = functools.reduce(merged, (json.loads(path.read_text()) for path in
                                     sorted((TOP / "daemon/http/openapi").glob("*.json"))), {})
OPERATIONS = {(method.upper(), path): operation for path, methods in DOCUMENT["paths"].items()
              for method, operation in methods.items()}
# What the document's default response says that any route may give.
ANY_ROUTES_ERRORS = (400, 401, 403, 413, 503, 507)


def resolve(node):
    if "$ref" not in node:
        return node
    _, _, kind, name = node["$ref"].split("/")
    return DOCUMENT["components"][kind][name]


def strict(node, place):
    """A schema with no references, that allows no other keys. Each property knows its place.

    The document itself leaves objects open, so that clients survive the fields of later releases.
    """
    if isinstance(node, bool):
        return node
    if "$ref" in node:
        return strict(resolve(node), node["$ref"].split("/")[-1])
    if "allOf" in node:
        base, more = (strict(part, place) for part in node["allOf"])
        return {**base, "required": base["required"] + more["required"],
                "properties": {**base["properties"], **more["properties"]}}
    node = dict(node)
    if "anyOf" in node:
        node["anyOf"] = [strict(part, place) for part in node["anyOf"]]
    for key in node.keys() & {"items", "additionalProperties"}:
        node[key] = strict(node[key], place)
    if "properties" in node:
        node["additionalProperties"] = False
        node["properties"] = {name: {**strict(part, f"{place}.{name}"), "place": f"{place}.{name}"}
                              for name, part in node["properties"].items()}
    return node


def places(node):
    if isinstance(node, dict):
        if "place" in node:
            yield node["place"]
        node = list(node.values())
    for part in node if isinstance(node, list) else ():
        yield from places(part)


def parameters(operation, where):
    found = map(resolve, operation.get("parameters", []))
    return {parameter["name"]: parameter for parameter in found if parameter["in"] == where}


class Contract:
    def __init__(self):
        self.responses_seen = set()
        self.places_seen = set()
        self.validator = jsonschema.validators.extend(jsonschema.Draft202012Validator,
                                                      {"place": self.note_place})

    def note_place(self, validator, place, value, schema):
        if value is not None:
            self.places_seen.add(place)

    def validate(self, value, schema, place):
        errors = self.validator(strict(schema, place)).iter_errors(value)
        if error := jsonschema.exceptions.best_match(errors):
            raise AssertionError(f"{place} at {list(error.absolute_path)}: {error.message[:500]}")

    def check_request(self, operation, path_values, query, body):
        """A request that was taken is one that the document allows."""
        name = operation["operationId"]
        for where, values in ("path", path_values), ("query", query):
            for key, value in values.items():
                self.validate(value, parameters(operation, where)[key]["schema"], name)
        if not isinstance(body, (bytes, type(None))):
            self.validate(body, operation["requestBody"]["content"]["application/json"]["schema"],
                          f"{name} request")

    def check_reply(self, operation, status, headers, body):
        name = operation["operationId"]
        key = str(status) if str(status) in operation["responses"] else "default"
        if key == "default" and status not in ANY_ROUTES_ERRORS:
            raise AssertionError(f"{name} gave {status}, which is not documented: {body[:300]}")
        response = resolve(operation["responses"][key])
        for header, rule in response.get("headers", {}).items():
            if resolve(rule).get("required") and header not in headers:
                raise AssertionError(f"{name} did not give {header}")
        kind = headers.get_content_type()
        self.validate(json.loads(body) if kind.endswith("json") else body.decode(),
                      response["content"][kind]["schema"], name)
        self.responses_seen.add((name, key))

    def exchange(self, bench, method, template, body=None, query=None, **path_values):
        """Makes a request, checks both ways, and returns the reply."""
        operation = OPERATIONS[method, template]
        path = template.format(**path_values) + "?" * bool(query)
        reply = bench.fetch(method, path + urllib.parse.urlencode(query or {}), body)
        self.check_reply(operation, reply.status, reply.headers, reply.body)
        if reply.status < 300:
            self.check_request(operation, path_values, query or {}, body)
        return reply

    def unseen(self):
        """The documented responses that never came, and the fields that never had a value."""
        responses, fields = set(), set()
        for operation in OPERATIONS.values():
            name = operation["operationId"]
            responses |= {(name, key) for key in operation["responses"]}
            bodies = [(name, resolve(response)) for response in operation["responses"].values()]
            bodies += [(f"{name} request", operation.get("requestBody", {"content": {}}))]
            for place, body in bodies:
                for media in body["content"].values():
                    fields.update(places(strict(media["schema"], place)))
        return sorted(responses - self.responses_seen), sorted(fields - self.places_seen)
