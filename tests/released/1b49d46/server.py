"""Uses every flag, route, parameter and key that 1b49d46 added to `wayword serve`. Never edit this file.

Usage: server.py WAYWORD. It starts its own servers on 127.0.0.1, and needs only the standard library. One of them is a
source of live data, so this also gives URLs to the other subcommands.
"""

import gzip
import http.client
import http.server
import json
import math
import os
import re
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, urlencode

INPUTS = Path(__file__).resolve().parent / "inputs"
TABLE, TIMETABLE, TOWN, RUSH = (
    INPUTS.parent / f"blobs/{name}.wayword" for name in ("table", "timetable", "town", "rush")
)
EIGHT = "2026-06-02T08:00"
EIGHT_UNIX = 1780380000
NUMBER = (int, float)
NULL = type(None)
WORKS = (INPUTS / "works.geojson").read_text()
# The town's nodes 1, 2, 4 and 15, and two points on High Street.
WEST, CROSS, MARKET, HILL = "8,47", "8.01,47", "8.02,47.005", "8.04,47.005"
NEAR, FAR = "8.002,47", "8.006,47"
# The third fix is a stray.
TRACE = "8.002,47.00005;8.006,47.00005;8.004,47.003;8.01005,47.002;8.01005,47.004"
# The source of live data is on this machine, so no proxy is to be asked.
ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.lower().endswith("_proxy")}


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

    def ask(self, method, path, body=None):
        status, headers, text = self.send(method, path, body)
        assert headers.get_content_type() == "application/json", (path, status, text)
        return status, json.loads(text)

    def get(self, path, parameters):
        return self.ask("GET", f"{path}?{urlencode(parameters, doseq=True)}")

    def route(self, origin, destination, **options):
        return self.get("/v1/route", {"from": origin, "to": destination, **hyphenated(options)})

    def reach(self, origin, **options):
        return self.get("/v1/reach", {"from": origin, **hyphenated(options)})

    def matrix(self, origins, destinations, **options):
        body = {"origins": origins, "destinations": destinations, **hyphenated(options)}
        return self.ask("POST", "/v1/matrix", json.dumps(body))

    def find(self, text, **options):
        return self.get("/v1/find", {"text": text, **options})

    def osrm(self, service, *coordinates, profile="driving", **options):
        return self.get(f"/{service}/v1/{profile}/{quote(';'.join(coordinates), safe=',;()')}", options)

    def metrics(self):
        status, headers, text = self.send("GET", "/metrics")
        assert (status, headers.get_content_type()) == (200, "text/plain")
        samples = (line.rpartition(" ") for line in text.decode().splitlines() if line and not line.startswith("#"))
        return {name: float(value) for name, _, value in samples}


def hyphenated(options):
    return {name.replace("_", "-"): value for name, value in options.items()}


@contextmanager
def serve(blob, *flags):
    command = [sys.argv[1], "serve", blob, "--port", "0", *flags]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, env=ENVIRONMENT
    ) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:"), (flags, address)
            yield Server(int(address.rstrip("/").rpartition(":")[2]))
        finally:
            process.kill()


@contextmanager
def live_source(snapshots):
    """Gives a URL that serves the last of the snapshots, to those who send the header `X-Key: open`."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            is_allowed = self.headers["X-Key"] == "open"
            body = snapshots[-1] if is_allowed else b""
            self.send_response(200 if is_allowed else 403)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as source:
        threading.Thread(target=source.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://127.0.0.1:{source.server_port}/trip-updates.pb"
        finally:
            source.shutdown()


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


def near(value, expected, slack):
    """Numbers, or lists of them at any depth."""
    if isinstance(expected, list):
        for own, wanted in zip(value, expected, strict=True):
            near(own, wanted, slack)
    else:
        assert abs(value - expected) <= slack, (value, expected)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


# ---- The API ----


def route_options(server):
    for options, cost in [
        ({"modes": "z"}, 40),
        ({"visit": "bank", "stay": "bank=1m"}, 85),
        ({"via": ["node:b", "node:c"], "stay": ["via=1s", "2=1m"]}, 106),
        ({"exclude": "toll,y"}, 40),
        ({"exclude": ["toll", "y"]}, 40),
        ({"pattern": ".*; toll: +7"}, 25),
        ({"max_left_turns": 0}, 25),
        ({"max_meters": 1300, "epsilon": 0.1}, 40),
        ({"max_shared": 0}, 25),
        ({"pattern": "x x y y", "simple": "true"}, None),
        ({"pattern": "x x y y", "simple": "false"}, 45),
        ({"pattern": "z", "engine": "astar", "overdo": 0.5}, 40),
    ]:
        has(ok(server.route("node:a", "node:d", **options)), cost=cost)
    has(ok(server.route("node:a", "node:e", via=["node:d", "node:b"], best_order="true")), cost=21.5, order=[1, 0])

    for options, cost in [
        ({"modes": "z"}, 40),
        ({"visit": ["bank"], "stay": "bank=1m"}, 85),
        ({"exclude": ["toll", "y"]}, 40),
        ({"max_left_turns": 0}, 25),
    ]:
        has(ok(server.matrix(["node:a"], ["node:d"], **options)), costs=[[cost]])
        has(ok(server.reach("node:a", within=100, **options)), type="FeatureCollection")


def journeys(server):
    journey = ok(server.route("stop:A", "stop:D", depart=EIGHT))
    has(journey, weight=1800, rides=2, walk=0, wait=300, ascent=NULL, descent=NULL, live=NULL)
    main, onward = (leg["ride"] for leg in journey["legs"])
    has(main, trip_id="main", agency="Brook Transit", color="#cc0000", text_color="#ffffff", stays_seated=False)
    has(main, delay=NULL, is_added=False, cancelled=[], alerts=[])
    has(main["stops"][0], platform="1a")
    has(onward, stays_seated=True, color=NULL)
    has(onward["stops"][1], time_zone="Europe/London", local_arrive="2026-06-02T07:30:00", local_depart=str)
    has(ok(server.route("stop:A", "stop:C", depart=EIGHT, horizon="5m")), status="no_route", weight=NULL)

    trip = (["stop:A"], ["stop:C"])
    has(ok(server.matrix(*trip, depart=EIGHT, horizon="5m")), costs=[[None]])
    has(ok(server.matrix(*trip, pattern="bus", arrive_by="2026-06-02T08:20")), costs=[[600]])
    has(ok(server.matrix(*trip, depart=EIGHT, window="10m")), costs_p50=[[600]])
    has(ok(server.matrix(*trip, depart=EIGHT, window="10m", percentiles=[0, 100])), costs_p0=[[360]])
    has(ok(server.matrix(*trip, depart=EIGHT, window="10m", percentiles="25,100")), costs_p100=[[2340]])
    isochrones = ok(server.reach("stop:A", within="15m", depart=EIGHT, window="10m", horizon="1h"))
    has(isochrones["features"][0]["properties"], within=900)


def streets(server):
    drive = ok(server.route("node:1", "node:15"))
    (leg,) = drive["legs"]
    near([drive["ascent"], drive["descent"], leg["ascent"], leg["descent"]], [79, 0, 79, 0], 3)
    near(leg["profile"][0], [0, 416], 3)
    first = leg["maneuvers"][0]
    has(first, kind="depart", modifier=NULL, exit=NULL, name="High Street", road_class="primary", number=NULL)
    has(first, towards=NULL, notes=list, position=[8, 47], bearing=90, step=0, meters=NUMBER, cost=NUMBER)
    assert any((own["kind"], own["exit"]) == ("roundabout", 2) for own in leg["maneuvers"])

    has(ok(server.route("node:1", "node:4", avoid=WORKS)), cost=220.053)
    has(ok(server.route("node:1", "node:4", pattern="car; primary: 2.5")), cost=220.053, weight=283.053)
    for area in (WORKS, json.loads(WORKS)):
        has(ok(server.matrix(["node:1"], ["node:4"], avoid=area)), costs=[[220.053]])
    assert ok(server.reach("node:1", within="2m", avoid=WORKS)) != ok(server.reach("node:1", within="2m"))


def names(server):
    (home,) = ok(server.find("12 high st", limit=1))["places"]
    has(home, name="12 High Street", kind="address", area="Brookby", lat=47.0002, lon=8.003, missing_number=NULL)
    has(ok(server.find("14 High Street"))["places"][0], kind="street", missing_number="14")
    has(ok(server.find("pharmacy", near="47,8"))["places"][0], name="Löwen Pharmacy")
    has(ok(server.find("pharmacy", near="47.005,8.02", limit=100))["places"][0], name="Upper Pharmacy")
    has(ok(server.find("47.0052,8.013"))["places"][0], name="Reading Room")
    has(ok(server.find("xyzzy")), places=[])
    refused(server.get("/v1/find", {}), 400, "bad_request")

    places = ok(server.route(home["location"], "node:4", via="Lesesaal"))["places"]
    has(places, **{"from": home}, to=NULL)
    has(places["via"][0], name="Reading Room")
    places = ok(server.matrix(["12 High Street", "node:1"], ["Lesesaal"]))["places"]
    has(places, origins=[home, None])
    has(places["destinations"][0], name="Reading Room")
    assert "Reading Room" in ok(server.reach("Lesesaal", within="1m"))["features"][0]["properties"]["place"]
    refused(server.route("xyzzy", "node:4"), 400, "bad_location")


def description(server):
    paths = ok(server.ask("GET", "/v1/openapi.json"))["paths"]
    operations = {"/v1/find": "find", "/tiles/{z}/{x}/{y}.mvt": "tile", "/health": "health", "/metrics": "metrics"}
    for service in ("table", "nearest", "trip", "match"):
        operations[f"/{service}/v1/{{profile}}/{{coordinates}}"] = f"osrm{service.title()}"
    for path, name in operations.items():
        has(paths[path]["get"], operationId=name)
    _, headers, packed = server.send("GET", "/v1/openapi.json", headers={"Accept-Encoding": "gzip"})
    assert headers["Content-Encoding"] == "gzip" and json.loads(gzip.decompress(packed))["paths"] == paths


# ---- OSRM's services ----


def osrm_routes(server):
    def route(*coordinates, **options):
        return ok(server.osrm("route", *coordinates, **options))["routes"][0]

    for exclude, seconds in [("none", 115), ("toll", 220), ("toll,motorway", 220)]:
        near(route(WEST, MARKET, exclude=exclude)["duration"], seconds, 2)
    near(route(WEST, MARKET, profile="thrifty")["duration"], 220, 2)
    near(route(NEAR, FAR, bearings="90,20;90,20")["distance"], 303, 2)
    assert route(NEAR, FAR, bearings="270,20;")["distance"] > 500
    # The destination lies south of the street, which is on the right of a car that heads east.
    near(route(NEAR, "8.006,46.9999", approaches=";curb")["distance"], 303, 2)
    assert route(NEAR, "8.006,46.9999", approaches="unrestricted;opposite")["distance"] > 500
    near(route(NEAR, FAR, NEAR, continue_straight="false")["distance"], 607, 3)
    for straight in ("true", "default"):
        assert route(NEAR, FAR, NEAR, continue_straight=straight)["distance"] > 1000
    has(route(WEST, MARKET, overview="by_legs", geometries="geojson")["legs"][0]["geometry"], type="LineString")

    annotation = route(WEST, MARKET, annotations="true")["legs"][0]["annotation"]
    assert [node for node in annotation["nodes"] if node] == [1, 2, 3, 4]
    near([sum(annotation["distance"]), sum(annotation["duration"]), sum(annotation["weight"])], [2073, 115, 115], 8)
    assert len(annotation["speed"]) == len(annotation["datasources"]) == len(annotation["nodes"]) - 1
    has(annotation["metadata"], datasource_names=list)
    for name in ("nodes", "distance", "duration", "weight", "speed", "datasources"):
        has(route(WEST, MARKET, annotations=f"{name},nodes")["legs"][0]["annotation"], **{name: annotation[name]})

    steps = route(WEST, HILL, steps="true")["legs"][0]["steps"]
    has(steps[0], driving_side="right")
    assert any((step["maneuver"]["type"], step["maneuver"].get("exit")) == ("roundabout", 2) for step in steps)
    assert any(step.get("ref") == "B 7" and "Hilltop" in step.get("destinations", "") for step in steps)

    assert len(route(*[WEST, MARKET] * 250, overview="false")["legs"]) == 499
    assert len(ok(server.osrm("route", WEST, MARKET, profile="foot", alternatives=19))["routes"]) > 1


def osrm_tables(server):
    table = ok(server.osrm("table", WEST, MARKET))
    has(table, code="Ok")
    near(table["durations"], [[0, 115], [115, 0]], 5)
    for waypoint in (table["sources"][1], table["destinations"][1]):
        has(waypoint, name=str, distance=NUMBER, hint=str)
        near(waypoint["location"], [8.02, 47.005], 1e-4)
    table = ok(server.osrm("table", WEST, CROSS, MARKET, sources="0", destinations="2;1", annotations="distance"))
    near(table["distances"], [[2073, 758]], 2)
    options = {"sources": "all", "destinations": "1", "annotations": "duration,distance", "scale_factor": 2}
    table = ok(server.osrm("table", WEST, MARKET, exclude="toll", **options))
    near([table["durations"], table["distances"]], [[[440], [0]], [[2073], [0]]], 4)
    table = ok(server.osrm("table", WEST, MARKET, profile="transit", depart=EIGHT, skip_waypoints="true"))
    assert 660 < table["durations"][0][1] < 720 and "sources" not in table

    cut = {"exclude": "toll,cobbles", "sources": "0", "destinations": "1"}
    has(ok(server.osrm("table", NEAR, HILL, **cut)), durations=[[None]])
    for end in ("input", "snapped"):
        table = ok(server.osrm("table", NEAR, HILL, **cut, fallback_speed=10, fallback_coordinate=end))
        has(table, fallback_speed_cells=[[0, 0]])
        near(table["durations"], [[293]], 2)
    assert len(ok(server.osrm("table", *[WEST, MARKET] * 250, sources="0"))["durations"][0]) == 500
    refused(server.osrm("table", WEST, MARKET, sources="2"), 400, "InvalidOptions")


def osrm_nearest(server):
    (street,) = ok(server.osrm("nearest", "8.004,47.0002"))["waypoints"]
    has(street, name="High Street", hint=str)
    near(street["location"], [8.004, 47], 1e-5)
    near(street["distance"], 22, 1)
    assert sorted(street["nodes"]) == [1, 2]
    streets = ok(server.osrm("nearest", "8.009,47.0002", number=2))["waypoints"]
    assert [own["name"] for own in streets] == ["High Street", "Mill Lane"]
    ok(server.osrm("nearest", CROSS, number=100))
    refused(server.osrm("nearest", "10,10"), 400, "NoSegment")


def osrm_trips(server):
    def order(*coordinates, **options):
        return [own["waypoint_index"] for own in ok(server.osrm("trip", *coordinates, **options))["waypoints"]]

    answer = ok(server.osrm("trip", WEST, MARKET, CROSS, steps="true", geometries="geojson", annotations="nodes"))
    (trip,) = answer["trips"]
    has(trip, duration=NUMBER, distance=NUMBER, weight=NUMBER, weight_name=str, geometry=dict)
    assert len(trip["legs"]) == 3 and trip["legs"][0]["steps"] and trip["legs"][0]["annotation"]["nodes"]
    has(answer["waypoints"][0], trips_index=0, waypoint_index=int, name=str, location=list, distance=NUMBER)
    stops = (WEST, MARKET, CROSS, HILL)
    assert order(*stops, roundtrip="false", source="first", destination="last") == [0, 2, 1, 3]
    assert order(*stops, roundtrip="false", source="first", destination="any") == [0, 2, 1, 3]
    assert order(*stops, roundtrip="false", source="any", destination="last") == [0, 2, 1, 3]
    assert order(*stops, roundtrip="false") in ([0, 2, 1, 3], [3, 1, 2, 0])
    assert order(*stops, roundtrip="true", source="first", overview="false")[0] == 0
    refused(server.osrm("trip", NEAR, HILL, exclude="toll,cobbles"), 400, "NoTrips")


def osrm_matches(server):
    answer = ok(server.osrm("match", TRACE, timestamps="0;30;45;90;120", radiuses="10;10;10;10;10", tidy="false"))
    (matching,) = answer["matchings"]
    has(matching, duration=NUMBER, weight=NUMBER, weight_name=str, geometry=str)
    near(matching["distance"], 1051, 10)
    assert 0 < matching["confidence"] <= 1 and len(matching["legs"]) == 3
    points = answer["tracepoints"]
    assert [own and own["name"] for own in points] == ["High Street", "High Street", None, "Mill Lane", "Mill Lane"]
    has(points[3], matchings_index=0, waypoint_index=2, alternatives_count=int, location=list, distance=NUMBER)

    style = {"steps": "true", "geometries": "geojson", "overview": "full", "annotations": "nodes", "tidy": "true"}
    (leg,) = ok(server.osrm("match", TRACE, waypoints="0;4", **style))["matchings"][0]["legs"]
    assert leg["steps"] and 2 in leg["annotation"]["nodes"]
    paused = ["8.001,47", NEAR, "8.003,47", FAR, "8.007,47", "8.008,47"]
    for gaps, count in [("split", 2), ("ignore", 1)]:
        answer = ok(server.osrm("match", *paused, timestamps="0;5;10;1000;1005;1010", gaps=gaps))
        assert len(answer["matchings"]) == count, gaps
    long = [f"{8 + step / 100_000:.5f},47" for step in range(1000)]
    assert len(ok(server.osrm("match", *long, overview="false"))["tracepoints"]) == 1000
    refused(server.osrm("match", "10,10", "10.001,10"), 400, "NoMatch")


def osrm_general_options(server):
    general = {"generate_hints": "false", "snapping": "any", "exclude": "ferry", "depart": EIGHT}
    for service, key in [
        ("table", "sources"),
        ("nearest", "waypoints"),
        ("trip", "waypoints"),
        ("match", "tracepoints"),
    ]:
        points = [NEAR] if service == "nearest" else [NEAR, FAR]
        each = {"radiuses": "20", "bearings": "90,45", "approaches": "unrestricted", "hints": ""}
        lists = {name: ";".join([value] * len(points)) for name, value in each.items()}
        has(ok(server.osrm(service, *points, **general, **lists))[key][0], name="High Street")
        assert key not in ok(server.osrm(service, *points, skip_waypoints="true"))
    for line in ("polyline(_uz}G_oyo@g^_|B)", "polyline6(_{ssxA__hgNowH_af@)"):
        near(ok(server.osrm("table", line))["durations"][0][1], 115, 2)


# ---- Tiles ----


def fields(message):
    """Each field of a Protocol Buffers message, as its number and its value."""
    position = 0

    def varint():
        nonlocal position
        value = shift = 0
        while True:
            byte = message[position]
            position += 1
            value |= (byte & 127) << shift
            shift += 7
            if byte < 128:
                return value

    while position < len(message):
        number, kind = divmod(varint(), 8)
        if kind == 0:
            yield number, varint()
        else:
            length = varint() if kind == 2 else {1: 8, 5: 4}[kind]
            position += length
            yield number, message[position - length : position]


def tile(server, zoom, lon, lat):
    """For each layer, its keys and its texts."""
    x = int((lon + 180) / 360 * 2**zoom)
    y = int((1 - math.asinh(math.tan(math.radians(lat))) / math.pi) / 2 * 2**zoom)
    status, _, body = server.send("GET", f"/tiles/{zoom}/{x}/{y}.mvt")
    assert status == 200, (status, body)
    layers = {}
    for _, layer in fields(body):
        parts = list(fields(layer))
        words = [value for number, value in parts if number == 3]
        words += [dict(fields(value)).get(1, b"") for number, value in parts if number == 4]
        layers[dict(parts)[1].decode()] = {word.decode() for word in words}
    return layers


def town_tiles(server):
    layers = tile(server, 14, 8.005, 47.001)
    assert {"class", "name", "primary", "High Street"} <= layers["streets"]
    assert {"class", "bus"} <= layers["lines"] and {"class", "name", "bus", "West Gate"} <= layers["stops"]
    assert "High Street" in tile(server, 22, 8.005, 47)["streets"]
    assert tile(server, 14, 10, 10) == {}


def table_tiles(server):
    layers = tile(server, 14, 8.005, 47.001)
    assert {"class", "edge"} <= layers["edges"] and {"class", "name", "node", "a"} <= layers["nodes"]


# ---- Operating ----


def monitoring():
    with tempfile.TemporaryDirectory() as folder:
        served, damaged = Path(folder, "served.wayword"), Path(folder, "damaged.wayword")
        served.write_bytes(TIMETABLE.read_bytes())
        with serve(served, "--cache", "16") as server:
            has(ok(server.ask("GET", "/health")), status="ok")
            ok(server.route("stop:A", "stop:C", depart=EIGHT))
            refused(server.route("stop:A", "stop:Q", depart=EIGHT), 400, "bad_location")
            metrics = server.metrics()

            def total(name, *labels):
                return sum(value for key, value in metrics.items() if all(part in key for part in (name, *labels)))

            for status in ("2xx", "4xx"):
                assert total("wayword_requests_total{", 'service="route"', f'status="{status}"') == 1
            assert total("wayword_request_duration_seconds_count{", 'service="route"') == 2
            assert total("wayword_request_duration_seconds_bucket{", 'service="route"', 'le="+Inf"') == 2
            has(metrics, wayword_blob_bytes=served.stat().st_size, wayword_blob_refused=0)
            near(metrics["wayword_blob_modified_timestamp_seconds"], served.stat().st_mtime, 2)
            near(metrics["wayword_timetable_end_timestamp_seconds"], EIGHT_UNIX + 29 * 86400, 86400)
            damaged.write_bytes(TIMETABLE.read_bytes()[:1000])
            damaged.replace(served)
            wait_until(lambda: server.metrics()["wayword_blob_refused"] == 1)


def other_origins():
    def allowed(server, origin):
        return server.send("GET", "/health", headers={"Origin": origin})[1]["Access-Control-Allow-Origin"]

    with serve(TABLE, "--cors", "https://one.invalid", "--cors", "http://two.invalid:8000") as server:
        for origin in ("https://one.invalid", "http://two.invalid:8000"):
            assert allowed(server, origin) == origin
        assert allowed(server, "https://three.invalid") is None
        asked = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "content-type"}
        status, headers, _ = server.send("OPTIONS", "/v1/matrix", headers={"Origin": "https://one.invalid", **asked})
        assert status in (200, 204) and "POST" in headers["Access-Control-Allow-Methods"]
        assert "content-type" in headers["Access-Control-Allow-Headers"]
    with serve(RUSH, "--cors", "*") as server:
        assert allowed(server, "https://three.invalid") == "*"
        answer = ok(server.osrm("route", WEST, MARKET, steps="true", depart=EIGHT))
        has(answer["routes"][0]["legs"][0]["steps"][0], driving_side="left")


def live_files():
    stations = INPUTS / "empty-stations.json"
    with serve(TOWN, "--realtime", INPUTS / "delays.pb", "--realtime", stations, "--realtime-every", "2m") as server:
        trip = {"pattern": "[bus]", "depart": EIGHT}
        wait_until(lambda: (ok(server.route("stop:A", "stop:C", **trip))["live"] or {}).get("stations") == 2)
        wait_until(lambda: ok(server.route("stop:A", "stop:C", **trip))["cost"] == 1080)
        journey = ok(server.route("stop:A", "stop:C", **trip))
        has(journey["live"], time="2026-06-02T07:54:00", trips=3, alerts=1, unmatched=1, unreadable=1, lost_seats=0)
        ride = journey["legs"][0]["ride"]
        has(ride, delay=180, cancelled=["2026-06-02T07:45:00"])
        has(ride["alerts"][0], header="Roadworks", description="Cross is closed.", url=str, effect="detour")
        has(ride["stops"][0], depart_delay=180)
        has(ride["stops"][1], is_skipped=True)
        has(ride["stops"][2], arrive_delay=180)
        has(ok(server.matrix(["stop:A"], ["stop:C"], **trip)), costs=[[1080]], live=journey["live"])
        has(ok(server.reach("stop:A", within="20m", pattern="transit", depart=EIGHT)), live=journey["live"])
        has(server.metrics(), wayword_live_timestamp_seconds=EIGHT_UNIX - 360)


def live_urls():
    snapshots = [gzip.compress((INPUTS / "delays.pb").read_bytes())]
    with live_source(snapshots) as url, tempfile.TemporaryDirectory() as folder:
        files = {"key": "X-Other: 1\nX-Key: open\n", "trips": "from,to\nstop:A,stop:C\n"}
        files |= {"origins": "id,location\na,stop:A\n", "destinations": "id,location\nc,stop:C\n"}
        for name, text in files.items():
            Path(folder, name).write_text(text)
        source = ["--realtime", f"buses={url}", "--realtime-timeout", "30"]

        def run(subcommand, *words):
            command = [Path(sys.argv[1]).resolve(), subcommand, TIMETABLE, "--depart", EIGHT, *source, *words]
            return subprocess.run(command, capture_output=True, text=True, cwd=folder, env=ENVIRONMENT, check=False)

        for words in (
            ["route", "stop:A", "stop:C", "--format", "json"],
            ["batch", "trips"],
            ["matrix", "origins", "destinations"],
            ["reach", "stop:A", "--within", "1h"],
        ):
            for header in ("X-Key: open", "@key"):
                done = run(*words, "--realtime-header", header)
                assert done.returncode == 0 and re.search(r"\b1080\b", done.stdout), done
        assert run("route", "stop:A", "stop:C").returncode == 2

        with serve(TIMETABLE, *source, "--realtime-header", "X-Key: open", "--realtime-every", "1") as server:
            wait_until(lambda: ok(server.route("stop:A", "stop:C", depart=EIGHT))["cost"] == 1080)
            snapshots.append((INPUTS / "changes.pb").read_bytes())
            wait_until(lambda: ok(server.route("stop:A", "stop:C", depart=EIGHT))["cost"] == 1200)


def main():
    assert sys.flags.optimize == 0, "the checks are assertions"
    osrm = [osrm_routes, osrm_tables, osrm_nearest, osrm_trips, osrm_matches, osrm_general_options]
    for blob, checks in [
        (TABLE, [route_options, table_tiles]),
        (TIMETABLE, [journeys]),
        (TOWN, [streets, names, description, town_tiles, *osrm]),
    ]:
        with serve(blob) as server:
            for check in checks:
                check(server)
    for check in (monitoring, other_origins, live_files, live_urls):
        check()


if __name__ == "__main__":
    main()
