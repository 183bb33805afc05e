/* Uses every function, field and status that 1b49d46 added to wayword.h. Never edit this file.
 *
 * Run it in this folder. It is built once with include/wayword.h and once with the current header. Define
 * WITH_CHOICES, WITH_DIRECTIONS, WITH_LIVE, WITH_MATRIX and WITH_NAMES for the cargo features that the library has.
 */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wayword.h>

#define CHECK(claim) ((claim) ? (void)0 : fail(__LINE__, #claim))
#define FAILS(call, status) CHECK((call) == (status) && wayword_last_error()[0] != 0)
#define SAME(text, expected) ((text) != NULL && strcmp(text, expected) == 0)
#define NEAR(value, expected, slack) ((value) >= (expected) - (slack) && (value) <= (expected) + (slack))
/* Does not compile unless the field has exactly that type. */
#define TYPED(kind, field) do { kind const *pointer = &(field); (void)pointer; } while (0)

static const int64_t EIGHT = 1780380000; /* 2026-06-02T08:00 in Zurich. */

static void fail(int line, const char *claim) {
    fprintf(stderr, "library.c line %d: %s\nlast error: %s\n", line, claim, wayword_last_error());
    exit(1);
}

static wayword_atlas *open_blob(const char *path) {
    wayword_atlas *atlas;
    CHECK(wayword_atlas_open(path, &atlas) == WAYWORD_OK && wayword_atlas_verify(atlas) == WAYWORD_OK);
    return atlas;
}

static wayword_query at_eight(const char *from, const char *to) {
    wayword_query query = WAYWORD_QUERY_INIT;
    query.from.text = from;
    query.to.text = to;
    query.timing = WAYWORD_DEPART;
    query.time = EIGHT;
    return query;
}

/* The route outlives its router and its pattern. */
static wayword_status ask(const wayword_atlas *atlas, const char *text, wayword_query query, wayword_route **route) {
    wayword_pattern *pattern;
    wayword_router *router;
    wayword_status status;

    CHECK(wayword_pattern_new(atlas, text, &pattern) == WAYWORD_OK && wayword_router_new(atlas, &router) == WAYWORD_OK);
    status = wayword_router_route(router, pattern, &query, route);
    wayword_pattern_free(pattern);
    wayword_router_free(router);
    return status;
}

static void a_route_has_its_weight(void) {
    wayword_atlas *town = open_blob("blobs/town.wayword"), *timetable = open_blob("blobs/timetable.wayword");
    wayword_route *route;

    CHECK(WAYWORD_ERROR_SNAPSHOT == -8);
    CHECK(ask(town, "thrifty", at_eight("node:1", "node:4"), &route) == WAYWORD_OK && route->weight == 220.053);
    wayword_route_free(route);
    CHECK(ask(town, "car; primary: 2.5", at_eight("node:1", "node:4"), &route) == WAYWORD_OK);
    CHECK(route->cost == 220.053 && route->weight == 283.053 && route->legs[0]->details == NULL);
    TYPED(double, route->weight);
    TYPED(const struct wayword_ride_details *, route->legs[0]->details);
    TYPED(const struct wayword_directions *, route->legs[0]->directions);
    wayword_route_free(route);
    CHECK(ask(timetable, "transit; ride: +5m", at_eight("stop:A", "stop:C"), &route) == WAYWORD_OK);
    CHECK(route->cost == 900 && route->weight == 1200);
    wayword_route_free(route);
    wayword_atlas_free(town);
    wayword_atlas_free(timetable);
}

/* In each part, every new function is called through a pointer, which pins its type. */

#ifdef WITH_CHOICES
static wayword_status (*const router_choices)(wayword_router *, const wayword_pattern *, const wayword_query *,
                                              uint32_t, wayword_routes **) = wayword_router_choices;
static wayword_status (*const router_alternatives)(wayword_router *, const wayword_pattern *, const wayword_query *,
                                                   size_t, wayword_routes **) = wayword_router_alternatives;
static void (*const routes_free)(wayword_routes *) = wayword_routes_free;

static void a_trip_has_choices(void) {
    wayword_atlas *atlas = open_blob("blobs/timetable.wayword");
    wayword_query query = at_eight("stop:A", "stop:C");
    wayword_pattern *transit, *bus;
    wayword_router *router;
    struct wayword_routes *routes;

    CHECK(wayword_pattern_new(atlas, NULL, &transit) == WAYWORD_OK);
    CHECK(wayword_pattern_new(atlas, "bus", &bus) == WAYWORD_OK && wayword_router_new(atlas, &router) == WAYWORD_OK);
    CHECK(router_choices(router, transit, &query, 0, &routes) == WAYWORD_OK && routes->count == 2);
    CHECK(routes->routes[0]->cost == 660 && routes->routes[1]->cost == 900);
    TYPED(size_t, routes->count);
    TYPED(const wayword_route *const *, routes->routes);
    routes_free(routes);
    CHECK(router_choices(router, bus, &query, 3600, &routes) == WAYWORD_OK && routes->count == 2);
    CHECK(routes->routes[0]->depart.unix_seconds == EIGHT + 300);
    CHECK(routes->routes[1]->depart.unix_seconds == EIGHT + 2100);
    routes_free(routes);
    query.timing = WAYWORD_ARRIVE_BY;
    query.time = EIGHT + 3000;
    CHECK(router_choices(router, bus, &query, 2400, &routes) == WAYWORD_OK && routes->count == 2);
    routes_free(routes);
    query = at_eight("stop:D", "stop:A");
    CHECK(router_choices(router, transit, &query, 0, &routes) == WAYWORD_NO_ROUTE && routes == NULL);
    routes_free(NULL);
    wayword_router_free(router);
    wayword_pattern_free(bus);
    wayword_pattern_free(transit);
    wayword_atlas_free(atlas);
}

static void a_trip_has_alternatives(void) {
    wayword_atlas *atlas = open_blob("blobs/table.wayword");
    wayword_query query = at_eight("node:a", "node:d");
    wayword_pattern *any;
    wayword_router *router;
    wayword_routes *routes;

    CHECK(wayword_pattern_new(atlas, NULL, &any) == WAYWORD_OK && wayword_router_new(atlas, &router) == WAYWORD_OK);
    query.to.text = "node:f";
    CHECK(router_alternatives(router, any, &query, 20, &routes) == WAYWORD_NO_ROUTE);
    query.to.text = "node:d";
    CHECK(router_alternatives(router, any, &query, 2, &routes) == WAYWORD_OK);
    wayword_router_free(router);
    wayword_pattern_free(any);
    wayword_atlas_free(atlas);
    CHECK(routes->count == 2 && routes->routes[0]->cost == 20 && routes->routes[1]->cost == 25);
    routes_free(routes);
}
#endif

#ifdef WITH_DIRECTIONS
static void a_leg_has_directions(void) {
    wayword_atlas *town = open_blob("blobs/town.wayword"), *timetable = open_blob("blobs/timetable.wayword");
    const wayword_directions *directions;
    const struct wayword_maneuver *first;
    wayword_route *route;
    int has_toll = 0, has_turn = 0, has_roundabout = 0, has_sign = 0;
    double meters = 0, cost = 0;
    size_t number, note;

    CHECK(ask(town, "car", at_eight("node:1", "node:15"), &route) == WAYWORD_OK);
    wayword_atlas_free(town);
    directions = route->legs[0]->directions;
    CHECK(directions != NULL && directions->line_count > 1 && directions->lines[1][0] != 0);
    CHECK(NEAR(directions->ascent, 79, 3) && NEAR(directions->descent, 0, 3));
    first = directions->maneuvers[0];
    CHECK(SAME(first->kind, "depart") && SAME(first->modifier, "") && first->exit == 0);
    CHECK(SAME(first->name, "High Street") && SAME(first->road_class, "primary"));
    CHECK(SAME(first->number, "") && SAME(first->towards, "") && NEAR(first->bearing, 90, 1));
    CHECK(NEAR(first->point.lat, 47, 1e-6) && NEAR(first->point.lon, 8, 1e-6));
    for (number = 0; number < directions->maneuver_count; number++) {
        const wayword_maneuver *own = directions->maneuvers[number];
        for (note = 0; note < own->note_count; note++) has_toll |= SAME(own->notes[note], "toll");
        has_turn |= SAME(own->modifier, "right") && SAME(own->name, "East Road");
        has_roundabout |= SAME(own->kind, "roundabout") && own->exit == 2;
        has_sign |= SAME(own->number, "B 7") && SAME(own->towards, "Hilltop");
        meters += own->meters;
        cost += own->cost;
    }
    CHECK(has_toll && has_turn && has_roundabout && has_sign);
    CHECK(NEAR(meters, route->meters, 0.1) && NEAR(cost, route->cost, 0.1));
    TYPED(size_t, directions->line_count);
    TYPED(const char *const *, directions->lines);
    TYPED(size_t, directions->maneuver_count);
    TYPED(const wayword_maneuver *const *, directions->maneuvers);
    TYPED(double, directions->ascent);
    TYPED(double, directions->descent);
    TYPED(size_t, first->note_count);
    TYPED(const char *const *, first->notes);
    TYPED(wayword_point, first->point);
    TYPED(double, first->bearing);
    TYPED(double, first->meters);
    TYPED(double, first->cost);
    TYPED(uint32_t, first->exit);
    wayword_route_free(route);

    CHECK(ask(timetable, "bus", at_eight("stop:A", "stop:C"), &route) == WAYWORD_OK);
    directions = route->legs[0]->directions;
    CHECK(directions->line_count > 0 && directions->maneuver_count == 0);
    CHECK(isnan(directions->ascent) && isnan(directions->descent));
    wayword_route_free(route);
    wayword_atlas_free(timetable);
}
#endif

#ifdef WITH_LIVE
static wayword_status (*const snapshot_new)(const void *, size_t, const char *, wayword_snapshot **) =
    wayword_snapshot_new;
static void (*const snapshot_free)(struct wayword_snapshot *) = wayword_snapshot_free;
static wayword_status (*const atlas_with_live)(const wayword_atlas *, const wayword_snapshot *const *, size_t,
                                               wayword_atlas **) = wayword_atlas_with_live;
static wayword_status (*const atlas_live)(const wayword_atlas *, wayword_live *, size_t) = wayword_atlas_live;

/* The bytes are overwritten at once, since the library copies them. */
static wayword_snapshot *read_snapshot(const char *path, const char *feed) {
    static unsigned char buffer[1 << 12];
    FILE *file = fopen(path, "rb");
    wayword_snapshot *snapshot;

    CHECK(file != NULL);
    CHECK(snapshot_new(buffer, fread(buffer, 1, sizeof buffer, file), feed, &snapshot) == WAYWORD_OK);
    fclose(file);
    memset(buffer, 0, sizeof buffer);
    return snapshot;
}

static void a_ride_has_details(void) {
    wayword_atlas *atlas = open_blob("blobs/timetable.wayword");
    const wayword_ride_details *ride;
    wayword_route *route;

    CHECK(ask(atlas, NULL, at_eight("stop:A", "stop:D"), &route) == WAYWORD_OK && route->leg_count == 2);
    wayword_atlas_free(atlas);
    ride = route->legs[0]->details;
    CHECK(ride != NULL && SAME(ride->trip_id, "main") && SAME(ride->agency, "Brook Transit"));
    CHECK(SAME(ride->from_platform, "1a") && SAME(ride->to_platform, "2"));
    CHECK(ride->color == 0xcc0000 && ride->text_color == 0xffffff && ride->stays_seated == 0);
    CHECK(ride->is_added == 0 && ride->has_delay == 0 && ride->cancelled_count == 0 && ride->alert_count == 0);
    ride = route->legs[1]->details;
    CHECK(ride->stays_seated == 1 && ride->color == -1 && ride->text_color == -1 && SAME(ride->to_platform, ""));
    TYPED(int32_t, ride->color);
    TYPED(int32_t, ride->text_color);
    TYPED(int32_t, ride->stays_seated);
    TYPED(int32_t, ride->is_added);
    TYPED(int32_t, ride->has_delay);
    TYPED(int32_t, ride->delay);
    TYPED(size_t, ride->cancelled_count);
    TYPED(const wayword_time *, ride->cancelled);
    TYPED(size_t, ride->alert_count);
    TYPED(const wayword_alert *const *, ride->alerts);
    wayword_route_free(route);
}

static void live_data_gives_a_second_atlas(void) {
    /* A library whose summary has grown must not write past ours. */
    struct { struct wayword_live summary; unsigned char beyond; } fenced;
    const wayword_live *summary = &fenced.summary;
    wayword_atlas *town = open_blob("blobs/town.wayword"), *live;
    wayword_snapshot *delays = read_snapshot("inputs/delays.pb", NULL);
    wayword_snapshot *stations = read_snapshot("inputs/empty-stations.json", NULL);
    const wayword_snapshot *both[2];
    wayword_query query = at_eight("stop:A", "stop:C");
    const wayword_ride_details *ride;
    const struct wayword_alert *alert;
    wayword_route *route;

    memset(&fenced, 0xff, sizeof fenced);
    CHECK(atlas_live(town, &fenced.summary, sizeof(wayword_live)) == WAYWORD_OK);
    CHECK(summary->unix_seconds == 0 && summary->trips == 0 && summary->lost_seats == 0);
    both[0] = delays;
    both[1] = stations;
    CHECK(atlas_with_live(town, both, 2, &live) == WAYWORD_OK);
    snapshot_free(delays);
    snapshot_free(stations);
    wayword_atlas_free(town);
    CHECK(atlas_live(live, &fenced.summary, sizeof(wayword_live)) == WAYWORD_OK && fenced.beyond == 0xff);
    CHECK(summary->unix_seconds == EIGHT - 360 && summary->trips == 3 && summary->alerts == 1);
    CHECK(summary->stations == 2 && summary->unmatched == 1 && summary->unreadable == 1 && summary->lost_seats == 0);
    TYPED(int64_t, summary->unix_seconds);
    TYPED(uint64_t, summary->trips);
    TYPED(uint64_t, summary->alerts);
    TYPED(uint64_t, summary->stations);
    TYPED(uint64_t, summary->unmatched);
    TYPED(uint64_t, summary->unreadable);
    TYPED(uint64_t, summary->lost_seats);

    CHECK(ask(live, "[bus]", query, &route) == WAYWORD_OK && route->cost == 1080);
    ride = route->legs[0]->details;
    CHECK(ride->has_delay == 1 && ride->delay == 180 && ride->cancelled_count == 1 && ride->alert_count == 1);
    CHECK(ride->cancelled[0].unix_seconds == EIGHT - 900 && SAME(ride->cancelled[0].local, "2026-06-02T07:45:00"));
    alert = ride->alerts[0];
    CHECK(SAME(alert->header, "Roadworks") && SAME(alert->description, "Cross is closed."));
    CHECK(SAME(alert->url, "https://example.org/works") && SAME(alert->effect, "detour"));
    wayword_route_free(route);
    query.time = EIGHT + 2700;
    CHECK(ask(live, "[bus]", query, &route) == WAYWORD_OK && route->legs[0]->details->is_added == 1);
    wayword_route_free(route);
    CHECK(ask(live, "walk [rental]+ walk", at_eight("node:1", "node:4"), &route) == WAYWORD_NO_ROUTE);
    wayword_atlas_free(live);
}

static void a_snapshot_names_its_feed(void) {
    wayword_atlas *timetable = open_blob("blobs/timetable.wayword"), *live;
    wayword_snapshot *snapshot = read_snapshot("inputs/delays.pb", "buses");
    const wayword_snapshot *given = snapshot;
    wayword_route *route;

    CHECK(atlas_with_live(timetable, &given, 1, &live) == WAYWORD_OK);
    CHECK(ask(live, "bus", at_eight("stop:A", "stop:C"), &route) == WAYWORD_OK && route->cost == 1080);
    wayword_route_free(route);
    wayword_atlas_free(live);
    snapshot_free(snapshot);
    given = snapshot = read_snapshot("inputs/delays.pb", "xyzzy");
    FAILS(atlas_with_live(timetable, &given, 1, &live), WAYWORD_ERROR_SNAPSHOT);
    snapshot_free(snapshot);
    FAILS(snapshot_new("<html>", 6, NULL, &snapshot), WAYWORD_ERROR_SNAPSHOT);
    CHECK(live == NULL && snapshot == NULL);
    snapshot_free(NULL);
    wayword_atlas_free(timetable);
}
#endif

#ifdef WITH_MATRIX
static wayword_status (*const destinations_new)(wayword_router *, const wayword_pattern *, const wayword_location *,
                                                size_t, wayword_destinations **) = wayword_destinations_new;
static const char *(*const destinations_fault)(const wayword_destinations *, size_t) = wayword_destinations_fault;
static void (*const destinations_free)(struct wayword_destinations *) = wayword_destinations_free;
static wayword_status (*const router_matrix_row)(wayword_router *, const wayword_destinations *,
                                                 const wayword_query *, double *, size_t) = wayword_router_matrix_row;

static void one_origin_has_a_row_of_costs(void) {
    wayword_location ends[] = {{"node:d", {0, 0}}, {NULL, {47, 8.011}}, {"node:f", {0, 0}}, {"node:q", {0, 0}}};
    wayword_atlas *atlas = open_blob("blobs/table.wayword");
    wayword_query query = WAYWORD_QUERY_INIT;
    wayword_destinations *destinations;
    wayword_pattern *any;
    wayword_router *first, *second;
    double costs[4];

    CHECK(wayword_pattern_new(atlas, NULL, &any) == WAYWORD_OK);
    CHECK(wayword_router_new(atlas, &first) == WAYWORD_OK && wayword_router_new(atlas, &second) == WAYWORD_OK);
    ends[0].text = "??";
    FAILS(destinations_new(first, any, ends, 4, &destinations), WAYWORD_ERROR_LOCATION);
    ends[0].text = "node:d";
    CHECK(destinations_new(first, any, ends, 4, &destinations) == WAYWORD_OK);
    wayword_router_free(first);
    wayword_pattern_free(any);
    wayword_atlas_free(atlas);
    CHECK(destinations_fault(destinations, 2) == NULL && destinations_fault(destinations, 3)[0] != 0);
    query.from.text = "node:a";
    CHECK(router_matrix_row(second, destinations, &query, costs, 4) == WAYWORD_OK);
    CHECK(costs[0] == 20 && costs[1] == 21.5 && costs[2] == INFINITY && costs[3] == INFINITY);
    destinations_free(destinations);
    destinations_free(NULL);
    wayword_router_free(second);
}
#endif

#ifdef WITH_NAMES
static wayword_status (*const atlas_find)(const wayword_atlas *, const char *, const wayword_point *, size_t,
                                          wayword_places **) = wayword_atlas_find;
static void (*const places_free)(wayword_places *) = wayword_places_free;

static void places_are_found_and_serve_as_locations(void) {
    wayword_atlas *town = open_blob("blobs/town.wayword");
    wayword_point east = {47.005, 8.02};
    struct wayword_places *places;
    const struct wayword_place *home;
    wayword_route *route;

    CHECK(atlas_find(town, "12 high st", NULL, 1, &places) == WAYWORD_OK && places->count == 1);
    home = places->places[0];
    CHECK(SAME(home->name, "12 High Street") && SAME(home->kind, "address") && SAME(home->area, "Brookby"));
    CHECK(SAME(home->missing_number, "") && NEAR(home->point.lat, 47.0002, 1e-6) && NEAR(home->point.lon, 8.003, 1e-6));
    CHECK(ask(town, "walk", at_eight(home->location, "Reading Room"), &route) == WAYWORD_OK);
    CHECK(NEAR(route->meters, 1358, 50));
    wayword_route_free(route);
    TYPED(size_t, places->count);
    TYPED(const wayword_place *const *, places->places);
    TYPED(wayword_point, home->point);
    places_free(places);
    CHECK(atlas_find(town, "14 High Street", NULL, 1, &places) == WAYWORD_OK);
    CHECK(SAME(places->places[0]->kind, "street") && SAME(places->places[0]->missing_number, "14"));
    places_free(places);
    CHECK(atlas_find(town, "xyzzy", NULL, 10, &places) == WAYWORD_OK && places->count == 0);
    places_free(places);
    FAILS(ask(town, "walk", at_eight("xyzzy", "node:4"), &route), WAYWORD_ERROR_LOCATION);
    CHECK(atlas_find(town, "pharmacy", &east, 2, &places) == WAYWORD_OK);
    wayword_atlas_free(town);
    CHECK(places->count == 2 && SAME(places->places[0]->name, "Upper Pharmacy"));
    places_free(places);
    places_free(NULL);
}
#endif

int main(void) {
    a_route_has_its_weight();
#ifdef WITH_CHOICES
    a_trip_has_choices();
    a_trip_has_alternatives();
#endif
#ifdef WITH_DIRECTIONS
    a_leg_has_directions();
#endif
#ifdef WITH_LIVE
    a_ride_has_details();
    live_data_gives_a_second_atlas();
    a_snapshot_names_its_feed();
#endif
#ifdef WITH_MATRIX
    one_origin_has_a_row_of_costs();
#endif
#ifdef WITH_NAMES
    places_are_found_and_serve_as_locations();
#endif
    return 0;
}
