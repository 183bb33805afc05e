"""Existing OSRM clients get their routes from `wayword serve`, on loopback."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import routingpy
import vroom
from routingpy.exceptions import RouterApiError

ROOT = Path(__file__).resolve().parents[2]
WAYWORD = os.environ.get("WAYWORD", ROOT / "target/release/wayword")
WEST, EAST = [2.004, 54.708], [2.044, 54.708]
NORTH = [2.02, 54.716]


def wayword(*args):
    return subprocess.run([WAYWORD, *args], check=True, capture_output=True).stdout


class Clients(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.blob = Path(cls.enterClassContext(tempfile.TemporaryDirectory())) / "town.wayword"
        wayword("build", ROOT / "data-samples/town.toml", "--output", cls.blob)
        command = [WAYWORD, "serve", cls.blob, "--port", "0"]
        server = cls.enterClassContext(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
        cls.addClassCleanup(server.terminate)
        address = server.stdout.readline().strip().rstrip("/")
        if not address.startswith("http://127.0.0.1:"):
            raise RuntimeError("wayword serve did not start")
        cls.client = routingpy.OSRM(base_url=address)
        cls.host = address.removeprefix("http://")

    def test_each_geometry_decodes_to_the_commands_route(self):
        ends = [f"{lat},{lon}" for lon, lat in (WEST, EAST)]
        own = json.loads(wayword("route", self.blob, *ends, "--pattern", "toll-free", "--format", "json"))
        for geometries in ("polyline", "polyline6", "geojson"):
            route = self.client.directions([WEST, EAST], "toll-free", geometries=geometries, overview="full")
            self.assertEqual((route.duration, route.distance), (int(own["cost"]), int(own["meters"])))
            for got, expected in zip(route.geometry, own["legs"][0]["shape"], strict=True):
                self.assertLess(abs(got[0] - expected[0]) + abs(got[1] - expected[1]), 2e-5)

    def test_the_default_profile_drives(self):
        route = self.client.directions([WEST, EAST], steps=True)
        self.assertEqual({step["mode"] for step in route.raw["routes"][0]["legs"][0]["steps"]}, {"driving"})

    def test_alternatives_come_with_the_best_first(self):
        best, other = self.client.directions([WEST, EAST], "cycling", alternatives=True)
        self.assertLess(best.duration, other.duration)

    def test_a_matrix_has_the_figures_of_directions(self):
        matrix = self.client.matrix([WEST, EAST, NORTH], sources=[0], destinations=[1, 2])
        for goal, duration, distance in zip((EAST, NORTH), matrix.durations[0], matrix.distances[0], strict=True):
            route = self.client.directions([WEST, goal])
            self.assertAlmostEqual(duration, route.duration, delta=1.1)
            self.assertAlmostEqual(distance, route.distance, delta=1.1)

    def test_vroom_serves_the_jobs_along_a_road_in_order(self):
        stops = {1: [2.020, 54.708], 2: [2.006, 54.708], 3: [2.036, 54.708], 4: [2.012, 54.708]}
        problem = vroom.Input(servers={"car": self.host}, router=vroom._vroom.ROUTER.OSRM)
        problem.set_geometry()
        problem.add_vehicle(vroom.Vehicle(1, start=vroom.Location(coords=WEST), end=vroom.Location(coords=EAST)))
        problem.add_job([vroom.Job(number, location=vroom.Location(coords=at)) for number, at in stops.items()])
        solution = problem.solve(exploration_level=1, nb_threads=1)
        self.assertEqual(solution.routes["id"].dropna().tolist(), [2, 4, 1, 3])
        self.assertAlmostEqual(solution.summary.distance, self.client.directions([WEST, EAST]).distance, delta=3)

    def test_a_point_off_the_map_raises_osrms_code(self):
        with self.assertRaisesRegex(RouterApiError, "NoSegment"):
            self.client.directions([WEST, [0, 0]])


if __name__ == "__main__":
    unittest.main()
