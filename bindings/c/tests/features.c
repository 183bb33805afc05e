/* Checks choices, directions, names and matrices on the sample town.
 *
 *     features BLOB
 */

#include "check.h"

/* 2026-06-01T08:10 in the town. */
static const int64_t MORNING = 1780297800;
static const char WEST[] = "54.7080,2.0040", EAST[] = "54.7080,2.0440";

static const char *path;
static wayword_atlas *atlas;
static wayword_router *router;

static wayword_pattern *compiled(const char *text) {
    wayword_pattern *pattern;
    CHECK(wayword_pattern_new(atlas, text, &pattern) == WAYWORD_OK);
    return pattern;
}

static wayword_route *route_under(const char *text, const char *from, const char *to) {
    wayword_pattern *pattern = compiled(text);
    wayword_query query = between(from, to, MORNING);
    wayword_route *route;
    CHECK(wayword_router_route(router, pattern, &query, &route) == WAYWORD_OK);
    wayword_pattern_free(pattern);
    return route;
}

static void choices_trade_rides_for_time_and_a_window_lists_departures(void) {
    wayword_pattern *transit = compiled("transit"), *tram = compiled("tram"), *ferry = compiled("[ride, !ride]");
    wayword_query query = between(WEST, EAST, MORNING);
    wayword_route *best = route_under("transit", WEST, EAST);
    wayword_routes *routes;
    CHECK(wayword_router_choices(router, transit, &query, 0, &routes) == WAYWORD_OK && routes->count >= 2);
    const wayword_route *on_foot = routes->routes[routes->count - 1];
    CHECK(routes->routes[0]->cost == best->cost && on_foot->cost > best->cost);
    CHECK(on_foot->leg_count == 1 && SAME(on_foot->legs[0]->mode, "walk"));
    wayword_routes_free(routes);

    query = between("stop:central-tram", "stop:college", MORNING);
    CHECK(wayword_router_choices(router, tram, &query, 1800, &routes) == WAYWORD_OK && routes->count >= 3);
    for (size_t later = 1; later < routes->count; later++)
        CHECK(routes->routes[later]->depart.unix_seconds > routes->routes[later - 1]->depart.unix_seconds);
    wayword_routes_free(routes);
    CHECK(wayword_router_choices(router, ferry, &query, 0, &routes) == WAYWORD_NO_ROUTE && !routes);
    FAILS(wayword_router_choices(router, NULL, &query, 0, &routes), WAYWORD_ERROR_ARGUMENT, "`pattern` is NULL");
    wayword_route_free(best);
    wayword_pattern_free(transit);
    wayword_pattern_free(tram);
    wayword_pattern_free(ferry);
}

static void alternatives_cost_more_and_are_limited(void) {
    wayword_pattern *bike = compiled("bike");
    wayword_query query = between(WEST, EAST, MORNING);
    wayword_routes *routes;
    CHECK(wayword_router_alternatives(router, bike, &query, 2, &routes) == WAYWORD_OK && routes->count == 2);
    CHECK(routes->routes[1]->cost > routes->routes[0]->cost);
    wayword_routes_free(routes);
    FAILS(wayword_router_alternatives(router, bike, &query, 0, &routes), WAYWORD_ERROR_ARGUMENT, "`count` is 0");
    FAILS(wayword_router_alternatives(router, bike, &query, (size_t)-1, &routes), WAYWORD_ERROR_QUERY, "20");
    wayword_pattern_free(bike);
}

static void directions_cover_their_leg(void) {
    wayword_route *route = route_under("toll-free", WEST, EAST);
    const wayword_directions *directions = route->legs[0]->directions;
    double meters = 0;
    CHECK(directions->maneuver_count > 1 && directions->line_count == directions->maneuver_count + 1);
    CHECK(strncmp(directions->lines[0], "drive ", 6) == 0 && isnan(directions->ascent) && isnan(directions->descent));
    const wayword_maneuver *first = directions->maneuvers[0];
    CHECK(SAME(first->kind, "depart") && SAME(first->modifier, "") && SAME(first->name, "High Street") && !first->exit);
    CHECK(fabs(first->point.lat - 54.708) < 1e-4 && fabs(first->bearing - 270) < 1);
    for (size_t at = 0; at < directions->maneuver_count; at++) meters += directions->maneuvers[at]->meters;
    CHECK(fabs(meters - route->legs[0]->meters) < 0.1);
    wayword_route_free(route);

    int tolls = 0;
    route = route_under("car", WEST, EAST);
    for (size_t at = 0; at < route->legs[0]->directions->maneuver_count; at++) {
        const wayword_maneuver *maneuver = route->legs[0]->directions->maneuvers[at];
        tolls += maneuver->note_count > 0 && SAME(maneuver->notes[0], "toll");
    }
    CHECK(tolls == 1);
    wayword_route_free(route);
}

static void a_preference_adds_to_the_weight(void) {
    wayword_route *route = route_under("tram; ride: +5m", "stop:central-tram", "stop:college");
    CHECK(route->cost == 540 && route->weight == 840);
    wayword_route_free(route);
}

static void a_setting_changes_the_cost(void) {
    wayword_route *usual = route_under("walk", "stop:central-tram", "stop:college");
    wayword_route *slow = route_under("walk; walk_speed=2.5", "stop:central-tram", "stop:college");
    CHECK(slow->cost > 1.9 * usual->cost && slow->legs[0]->opening_hours[0] == 0);
    wayword_route_free(usual);
    wayword_route_free(slow);
}

static void a_found_place_is_a_location(void) {
    const wayword_point fernby = {54.714, 1.904}, beyond_the_pole = {95, 0};
    wayword_pattern *walk = compiled("walk");
    wayword_query query = between("12 high st", "pharmacy", MORNING);
    wayword_places *places;
    wayword_route *route;
    FAILS(wayword_router_route(router, walk, &query, &route), WAYWORD_ERROR_LOCATION, "Fernby Pharmacy");
    CHECK(wayword_atlas_find(atlas, "pharmacy", &fernby, 1, &places) == WAYWORD_OK && places->count == 1);
    const wayword_place *place = places->places[0];
    CHECK(SAME(place->name, "Fernby Pharmacy") && SAME(place->kind, "pharmacy") && place->point.lon < 1.95);
    route = route_under("walk", "12 high st", place->location);
    CHECK(route->meters > 5000);
    wayword_route_free(route);
    wayword_places_free(places);

    CHECK(wayword_atlas_find(atlas, "999 Mill Road", NULL, (size_t)-1, &places) == WAYWORD_OK);
    CHECK(SAME(places->places[0]->missing_number, "999") && SAME(places->places[0]->area, "Quillhaven"));
    wayword_places_free(places);
    CHECK(wayword_atlas_find(atlas, "xyzzy", NULL, 5, &places) == WAYWORD_OK && places->count == 0);
    wayword_places_free(places);
    FAILS(wayword_atlas_find(atlas, "mill", &beyond_the_pole, 5, &places), WAYWORD_ERROR_LOCATION, "on the globe");
    wayword_pattern_free(walk);
}

static void a_matrix_row_has_the_costs_of_its_routes(void) {
    const wayword_location locations[] = {{EAST, {0, 0}}, {"stop:nowhere", {0, 0}}, {NULL, {54.716, 2.02}}, {"1,", {0, 0}}};
    wayword_pattern *transit = compiled("transit");
    wayword_query query = between(WEST, NULL, MORNING);
    wayword_destinations *destinations;
    double costs[3];
    FAILS(wayword_destinations_new(router, transit, locations, 4, &destinations), WAYWORD_ERROR_LOCATION, "locations[3]");
    CHECK(wayword_destinations_new(router, transit, locations, 3, &destinations) == WAYWORD_OK);
    wayword_pattern_free(transit);
    CHECK(!wayword_destinations_fault(destinations, 0) && !wayword_destinations_fault(destinations, 3));
    CHECK(strstr(wayword_destinations_fault(destinations, 1), "stop:nowhere"));
    FAILS(wayword_router_matrix_row(router, destinations, &query, costs, 2), WAYWORD_ERROR_ARGUMENT, "`count`");
    CHECK(wayword_router_matrix_row(router, destinations, &query, costs, 3) == WAYWORD_OK);
    wayword_route *east = route_under("transit", WEST, EAST), *north = route_under("transit", WEST, "54.716,2.02");
    CHECK(costs[0] == east->cost && isinf(costs[1]) && costs[2] == north->cost);

    wayword_atlas *other_atlas;
    wayword_router *other;
    CHECK(wayword_atlas_open(path, &other_atlas) == WAYWORD_OK && wayword_router_new(other_atlas, &other) == WAYWORD_OK);
    FAILS(wayword_router_matrix_row(other, destinations, &query, costs, 3), WAYWORD_ERROR_ARGUMENT, "another atlas");
    wayword_router_free(other);
    wayword_atlas_free(other_atlas);
    wayword_route_free(east);
    wayword_route_free(north);
    wayword_destinations_free(destinations);
}

static wayword_status ask(const char *path, const char *const *parameters, uint64_t max_work, wayword_reply **reply) {
    wayword_request request = WAYWORD_REQUEST_INIT;
    request.path = path;
    request.parameters = parameters;
    request.max_work = max_work;
    return wayword_router_request(router, &request, reply);
}

static void a_request_gets_the_servers_json(void) {
    const char *trip[] = {"from", WEST, "to", EAST, "depart", "2026-06-01T08:10", NULL};
    const char *board[] = {"stop", "Central Station", "depart", "2026-06-01T08:10", NULL}, *odd[] = {"id", NULL};
    wayword_reply *reply;
    CHECK(ask("/v1/plan", trip, 0, &reply) == WAYWORD_OK && reply->status == 200);
    CHECK(strstr(reply->body, "\"later\":\"") && strstr(reply->body, "\"amount\":\"1.80\""));
    wayword_reply_free(reply);
    CHECK(ask("/v1/route", trip, 1, &reply) == WAYWORD_OK && reply->status == 422);
    wayword_reply_free(reply);
    CHECK(ask("/v1/departures", board, 0, &reply) == WAYWORD_OK);
    CHECK(reply->status == 200 && strstr(reply->body, "\"trip_id\":\"T1-out\""));
    wayword_reply_free(reply);
    CHECK(ask("/v1/trip", NULL, 0, &reply) == WAYWORD_OK);
    CHECK(reply->status == 400 && strstr(reply->body, "id is missing"));
    wayword_reply_free(reply);
    const char *spoken[] = {"steps", "true", "voice_instructions", "true", "language", "de", NULL};
    const char *drive = "/route/v1/driving/2.0040,54.7080;2.0200,54.7160";
    CHECK(ask(drive, spoken, 0, &reply) == WAYWORD_OK && reply->status == 200);
    CHECK(strstr(reply->body, "\"voiceInstructions\"") && strstr(reply->body, "abbiegen"));
    wayword_reply_free(reply);
    FAILS(ask("/v1/trip", odd, 0, &reply), WAYWORD_ERROR_ARGUMENT, "has no value");
}

int main(int argc, char **argv) {
    CHECK(argc == 2);
    path = argv[1];
    CHECK(wayword_atlas_open(path, &atlas) == WAYWORD_OK && wayword_router_new(atlas, &router) == WAYWORD_OK);
    choices_trade_rides_for_time_and_a_window_lists_departures();
    alternatives_cost_more_and_are_limited();
    directions_cover_their_leg();
    a_preference_adds_to_the_weight();
    a_setting_changes_the_cost();
    a_found_place_is_a_location();
    a_request_gets_the_servers_json();
    a_matrix_row_has_the_costs_of_its_routes();
    wayword_router_free(router);
    wayword_atlas_free(atlas);
    return 0;
}
