"""Uses every flag, route, parameter, key and refusal of `wayword serve` in 90c081f. Never edit this file.

Usage: server.py WAYWORD. It starts its own servers on 127.0.0.1, and needs only the standard library.
"""

import http.client
import json
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, urlencode

BLOBS = Path(__file__).resolve().parent / "blobs"
EIGHT = "2026-06-02T08:00"
NUMBER = (int, float)
NULL = type(None)
ENGINES = "auto dijkstra bidirectional astar landmarks containers flags flags+containers landmarks+flags overlay"
# The village's nodes 1, 2 and 4. They lie on the streets, so snapping moves none of them.
WEST, CROSS, MILL = "8,47", "8.01,47", "8.02,47.005"


class Server:
    def __init__(self, port):
        self.port = port

    def send(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        try:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return response.status, response.headers, response.read()
        finally:
            connection.close()

    def ask(self, method, path, body=None, headers=None):
        status, headers, text = self.send(method, path, body, headers)
        assert headers.get_content_type() == "application/json", (path, status, text)
        return status, json.loads(text)

    def get(self, path, parameters):
        return self.ask("GET", f"{path}?{urlencode(parameters, doseq=True)}")

    def route(self, origin, destination, **parameters):
        named = {name.replace("_", "-"): value for name, value in parameters.items()}
        return self.get("/v1/route", {"from": origin, "to": destination, **named})

    def reach(self, origin, **parameters):
        return self.get("/v1/reach", {"from": origin, **parameters})

    def matrix(self, **body):
        return self.ask("POST", "/v1/matrix", json.dumps(body))

    def osrm(self, profile="driving", coordinates=f"{WEST};{MILL}", **options):
        return self.get(f"/route/v1/{profile}/{quote(coordinates, safe=',;()')}", options)


@contextmanager
def serve(blob, *flags, stop=signal.SIGTERM):
    command = [sys.argv[1], "serve", str(blob), "--port", "0", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:") and address.endswith("/"), address
            yield Server(int(address[:-1].rpartition(":")[2]))
            process.send_signal(stop)
            assert process.wait(30) == 0
        finally:
            process.kill()


def ok(answer):
    assert answer[0] == 200, answer
    return answer[1]


def refused(answer, status, code):
    assert answer[0] == status, answer
    has(answer[1], code=code, message=str)


def has(value, **expected):
    """Each key has that value or that type. There may be further keys."""
    for key, wanted in expected.items():
        is_type = isinstance(wanted, (type, tuple))
        assert isinstance(value[key], wanted) if is_type else value[key] == wanted, (key, wanted, value)


def is_near(position, expected):
    return all(abs(own - other) < 2e-4 for own, other in zip(position, expected, strict=True))


def decoded(line, scale):
    numbers, number, shift = [], 0, 0
    for character in line:
        number |= ((ord(character) - 63) & 31) << shift
        shift += 5
        if ord(character) - 63 < 32:
            numbers.append(~(number >> 1) if number & 1 else number >> 1)
            number, shift = 0, 0
    return [
        [sum(numbers[1 : at + 2 : 2]) / scale, sum(numbers[0 : at + 1 : 2]) / scale] for at in range(0, len(numbers), 2)
    ]


def costs(answer):
    return [route["cost"] for route in [answer, *answer["choices"]]]


def journeys(server):
    journey = ok(server.route("stop:A", "stop:C", depart=EIGHT))
    has(journey, status="ok", meters=NUMBER, depart=f"{EIGHT}:00", arrive="2026-06-02T08:12:00")
    has(journey, pattern="transit", engine=str, settled=int)
    assert costs(journey) == [720, 960]
    has(journey["choices"][0], status="ok", meters=NUMBER, depart=str, arrive="2026-06-02T08:16:00", legs=list)
    leg = journey["legs"][0]
    has(leg, mode="ride", cost=120, wait=300, meters=NUMBER, depart="2026-06-02T08:05:00", arrive="2026-06-02T08:07:00")
    has(leg, shape=[[8.0001, 47.0001], [8.0101, 47.0001]])
    assert isinstance(leg["directions"][0], str)
    has(leg["ride"], vehicle="bus", line="1", headsign="Cross")
    has(leg["ride"]["stops"][1], id="B", name="Cross", position=[8.0101, 47.0001])
    has(leg["ride"]["stops"][1], arrive=leg["arrive"], depart=leg["arrive"])
    has(leg["steps"][0], **{"from": "stop:A"}, to="stop:B", name="1", cost=120, meters=NUMBER)
    assert "route=1" in leg["steps"][0]["tags"]

    assert costs(ok(server.route("stop:A", "stop:C", depart="08:00", window="1h"))) == [420, 600]
    has(ok(server.route("stop:A", "stop:C", arrive_by="2026-06-02T08:13")), cost=420, depart="2026-06-02T08:05:00")
    has(ok(server.matrix(origins=["stop:A"], destinations=["stop:B"], depart=EIGHT)), costs=[[420]], warnings=[])


def tables(server):
    for engine in ENGINES.split():
        has(ok(server.route("node:a", "node:d", engine=engine)), cost=20, engine=str if engine == "auto" else engine)
    has(ok(server.route("47,8", "node:d", pattern="free")), cost=25, meters=1600, depart=NULL, arrive=NULL)
    has(ok(server.route("node:a", "node:d", pattern="z+ & .*")), cost=40)
    has(ok(server.route("node:a", "node:d", via=["node:b", "node:c"])), cost=45)
    assert costs(ok(server.route("node:a", "node:d", alternatives=2))) == [20, 25]
    has(ok(server.route("node:a", "node:f")), status="no_route", cost=NULL, meters=NULL, legs=[], choices=[])
    matrix = ok(server.matrix(origins=["47,8", "node:b"], destinations=["node:d", "node:f", "node:q"], pattern="free"))
    has(matrix, costs=[[25, None, None], [35, None, None]])
    assert [type(warning) for warning in matrix["warnings"]] == [str]
    has(ok(server.reach("node:a", within=15))["features"][0]["properties"], within=15)

    # What was within the limits stays within them.
    ok(server.route("node:a", "node:d", via=["node:b"] * 25))
    ok(server.route("node:a", "node:d", pattern="z".ljust(1000)))
    ok(server.matrix(origins=["node:a"] * 500, destinations=["node:d"]))
    ok(server.matrix(origins=["node:a"], destinations=["node:d"] * 500))
    ok(server.ask("POST", "/v1/matrix", '{"origins": ["node:a"], "destinations": ["node:d"]}'.ljust(256 << 10)))
    ok(server.reach("node:a", within=list(range(1, 9))))


def streets(server):
    errand = ok(server.route("47.0003,8.002", "node:4", pattern="errand"))
    has(errand["legs"][1], mode="visit", place="Löwen")
    has(errand["legs"][0]["steps"][0], tags=NULL)
    has(ok(server.route("node:1", "node:4", pattern="walk", max_walk=1900)), cost=1440.143)
    has(ok(server.route("node:1", "node:4", pattern="walk", max_walk=1700)), status="no_route")
    for within in ("5m,10m", ["5m", "10m"]):
        isochrones = ok(server.reach("47,8", within=within, pattern="transit", depart=EIGHT))
        has(isochrones, type="FeatureCollection")
        for feature, limit in zip(isochrones["features"], (600, 300), strict=True):
            has(feature, type="Feature")
            has(feature["properties"], within=limit, pattern="transit")
            has(feature["geometry"], type="MultiPolygon")
            assert len(feature["geometry"]["coordinates"][0][0]) > 3


def description(server):
    status, headers, _ = server.send("GET", "/")
    assert (status, headers.get_content_type()) == (200, "text/html")
    status, headers, text = server.send("GET", "/v1/openapi.json", headers={"Origin": "http://wayword.invalid"})
    assert status == 200 and "Access-Control-Allow-Origin" not in headers
    document = json.loads(text)
    assert document["openapi"].startswith("3.")
    for path, method, name in [
        ("/v1/route", "get", "route"),
        ("/v1/matrix", "post", "matrix"),
        ("/v1/reach", "get", "reach"),
        ("/v1/openapi.json", "get", "description"),
        ("/route/v1/{profile}/{coordinates}", "get", "osrmRoute"),
    ]:
        has(document["paths"][path][method], operationId=name)
    # No request brings these about for certain, so only their description is checked.
    for code in (b'"busy"', b'"internal"', b'"Busy"', b'"InternalError"'):
        assert code in text, code


def refusals(server):
    refused(server.route("node:1", "node:4", xyzzy=1), 400, "bad_request")
    refused(server.get("/v1/route", {"from": "node:1"}), 400, "bad_request")
    refused(server.route("node:1", "node:4", depart="xyzzy"), 400, "bad_request")
    refused(server.reach("node:1", within="5m", xyzzy=1), 400, "bad_request")
    refused(server.matrix(origins=["node:1"], destinations=["node:4"], xyzzy="1"), 400, "bad_request")
    refused(server.ask("POST", "/v1/matrix", "xyzzy"), 400, "bad_request")
    refused(server.route("node:404", "node:4"), 400, "bad_location")
    refused(server.route("10,10", "node:4"), 400, "bad_location")
    slip = server.route("node:1", "node:4", pattern="walk @pharmcy")
    refused(slip, 400, "bad_pattern")
    has(slip[1], column=6)
    refused(server.ask("GET", "/v1/openapi.json", headers={"Host": "wayword.invalid"}), 403, "bad_host")
    ok(server.ask("GET", "/v1/openapi.json", headers={"Host": f"localhost:{server.port}"}))
    refused(server.ask("GET", "/v1/xyzzy"), 404, "bad_path")
    refused(server.ask("DELETE", "/v1/route"), 405, "bad_method")
    # Far past the limit, which may rise.
    refused(server.matrix(origins=["node:1"] * 20_000, destinations=["node:4"]), 413, "too_big")


def osrm(server):
    answer = ok(server.osrm())
    has(answer, code="Ok")
    (route,) = answer["routes"]
    has(route, weight=NUMBER, weight_name="duration")
    assert abs(route["duration"] - 141) < 2 and abs(route["distance"] - 2073) < 5
    assert is_near(decoded(route["geometry"], 1e5)[-1], [8.02, 47.005])
    (leg,) = route["legs"]
    has(leg, distance=NUMBER, duration=NUMBER, weight=NUMBER, summary=str, steps=[])
    start, end = answer["waypoints"]
    has(start, name=str, distance=NUMBER, hint=str)
    assert is_near(start["location"], [8, 47]) and is_near(end["location"], [8.02, 47.005])

    (leg,) = ok(server.osrm(steps="true", geometries="geojson"))["routes"][0]["legs"]
    first, turn, last = leg["steps"][0], leg["steps"][1], leg["steps"][-1]
    assert "High Street" in leg["summary"] and abs(sum(step["duration"] for step in leg["steps"]) - leg["duration"]) < 1
    has(first, name="High Street", mode="driving", distance=NUMBER, duration=NUMBER, weight=NUMBER)
    has(first["geometry"], type="LineString", coordinates=list)
    has(first["maneuver"], type="depart", location=list, bearing_before=int, bearing_after=90)
    has(turn["maneuver"], type=str, modifier=str)
    has(turn["intersections"][0], location=list, bearings=list, entry=list, out=int, **{"in": int})
    has(last["maneuver"], type="arrive")

    for profiles, mode, seconds in [
        ("car driving", "driving", 141),
        ("walk walking foot", "walking", 1440),
        ("bike cycling bicycle", "cycling", 415),
    ]:
        for profile in profiles.split():
            route = ok(server.osrm(profile, steps="true"))["routes"][0]
            assert abs(route["duration"] - seconds) < 2 and route["legs"][0]["steps"][0]["mode"] == mode, profile
    for coordinates, depart, mode in [(f"{WEST};{MILL}", EIGHT, "train"), (f"{MILL};8.02,47.03", EIGHT, "ferry")]:
        steps = ok(server.osrm("transit", coordinates, depart=depart, steps="true"))["routes"][0]["legs"][0]["steps"]
        assert mode in [step["mode"] for step in steps]

    for overview in ("simplified", "full"):
        for geometries, scale in [("polyline", 1e5), ("polyline6", 1e6), ("geojson", None)]:
            line = ok(server.osrm(overview=overview, geometries=geometries))["routes"][0]["geometry"]
            assert is_near((decoded(line, scale) if scale else line["coordinates"])[0], [8, 47])
    assert "geometry" not in ok(server.osrm(overview="false"))["routes"][0]
    assert "waypoints" not in ok(server.osrm(skip_waypoints="true"))
    for alternatives, count in [("false", 1), ("true", 2), ("1", 2)]:
        assert len(ok(server.osrm("foot", alternatives=alternatives))["routes"]) == count
    three = f"{WEST};{CROSS};{MILL}"
    assert len(ok(server.osrm("car", three))["routes"][0]["legs"]) == 2
    assert len(ok(server.osrm("car", three, waypoints="0;2"))["routes"][0]["legs"]) == 1
    assert len(ok(server.osrm("foot", ";".join([WEST, CROSS, MILL] * 9)))["waypoints"]) == 27
    for coordinates in ("polyline(_uz}G_oyo@g^_|B)", "polyline6(_{ssxA__hgNowH_af@)", f"{WEST};{MILL}.json"):
        assert is_near(ok(server.osrm("car", coordinates))["waypoints"][1]["location"], [8.02, 47.005])
    for name, values in {
        "steps": ["false"],
        "skip_waypoints": ["false"],
        "radiuses": ["50;unlimited", ";"],
        "hints": [";"],
        "generate_hints": ["true", "false"],
        "snapping": ["default", "any"],
        "annotations": ["false"],
        "bearings": [";"],
        "approaches": ["unrestricted;", ";"],
        "continue_straight": ["default", "false", "true"],
    }.items():
        for value in values:
            assert abs(ok(server.osrm(**{name: value}))["routes"][0]["duration"] - 141) < 2, (name, value)

    refused(server.osrm("car", "xyzzy"), 400, "InvalidUrl")
    refused(server.ask("GET", f"/xyzzy/v1/car/{three}"), 400, "InvalidService")
    refused(server.ask("GET", f"/route/v999/car/{three}"), 400, "InvalidVersion")
    refused(server.osrm(xyzzy=1), 400, "InvalidQuery")
    refused(server.osrm("car", WEST), 400, "InvalidOptions")
    refused(server.osrm("xyzzy"), 400, "InvalidValue")
    refused(server.osrm("car", f"10,10;{MILL}"), 400, "NoSegment")
    refused(server.osrm("car", f"8.005,46.999;{MILL}", radiuses="10;10"), 400, "NoSegment")
    refused(server.osrm("toll-free"), 400, "NoRoute")
    refused(server.osrm("car", ";".join([WEST] * 10_000)), 400, "TooBig")


def limits():
    for flags in (["--max-work", "1"], ["--max-memory", "0"]):
        with serve(BLOBS / "village.wayword", *flags) as server:
            refused(server.route("node:1", "node:4", engine="dijkstra"), 422, "limit")


def a_renamed_blob_takes_over():
    with tempfile.TemporaryDirectory() as folder:
        served = Path(shutil.copy(BLOBS / "table.wayword", folder))
        with serve(served, stop=signal.SIGINT) as server:
            has(ok(server.route("node:a", "node:d", depart=EIGHT)), cost=20)
            Path(shutil.copy(BLOBS / "delayed.wayword", folder)).replace(served)
            deadline = time.monotonic() + 30
            while ok(server.route("node:a", "node:d", depart=EIGHT))["cost"] != 25:
                assert time.monotonic() < deadline
                time.sleep(0.1)


def main():
    assert sys.flags.optimize == 0, "the checks are assertions"
    flags = ["--bind", "127.0.0.1", "--threads", "2", "--max-work", "20000000", "--max-memory", "64"]
    with (
        serve(BLOBS / "village.wayword", *flags) as village,
        socket.create_connection(("127.0.0.1", village.port), timeout=60) as stalled,
    ):
        # Its 15 seconds pass while the rest is checked.
        stalled.sendall(b"POST /v1/matrix HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: 9\r\n\r\n{")
        for check in (streets, description, refusals, osrm):
            check(village)
        with serve(BLOBS / "timetable.wayword") as server:
            journeys(server)
        with serve(BLOBS / "table.wayword") as server:
            tables(server)
        limits()
        a_renamed_blob_takes_over()
        with http.client.HTTPResponse(stalled) as response:
            response.begin()
            refused((response.status, json.load(response)), 408, "timeout")


if __name__ == "__main__":
    main()
