/* Checks the header's promises on the blob of tests/robustness/village.
 *
 *     api BLOB STRIDE      also damages every STRIDEth byte in turn
 */

#include "check.h"

/* 2026-06-02T08:00 in Zurich. */
static const int64_t EIGHT = 1780380000;

static const char *path;
static unsigned char *bytes;
static size_t length;
static wayword_atlas *atlas;
static wayword_router *router;
static wayword_pattern *car, *transit;

static void ride_has_its_line_stops_and_times(void) {
    wayword_query query = between("stop:A", "stop:C", EIGHT);
    wayword_route *route;
    double cost;
    /* Too late to walk to the tram, so the bus is part of the one best journey. */
    CHECK(wayword_atlas_time(atlas, "08:03", EIGHT + 3600, &query.time) == WAYWORD_OK && query.time == EIGHT + 180);
    CHECK(wayword_router_route(router, transit, &query, &route) == WAYWORD_OK);
    CHECK(route->cost == 540 && route->leg_count == 2 && route->arrive.unix_seconds == EIGHT + 720);
    const wayword_leg *tram = route->legs[1];
    CHECK(SAME(tram->mode, "ride") && SAME(tram->line, "2") && SAME(tram->vehicle, "tram"));
    CHECK(SAME(tram->headsign, "Mill") && SAME(tram->from_stop, "Cross") && SAME(tram->to_stop, "Mill"));
    CHECK(tram->wait == 180 && tram->cost == 120 && SAME(tram->depart.local, "2026-06-02T08:10:00"));
    CHECK(tram->shape_count == 2 && fabs(tram->shape[1].lat - 47.0049) + fabs(tram->shape[1].lon - 8.0199) < 1e-9);
    CHECK(fabs(route->legs[0]->meters + tram->meters - route->meters) < 1e-6);
    CHECK(wayword_router_cost(router, transit, &query, &cost) == WAYWORD_OK && cost == route->cost);
    wayword_route_free(route);
}

static void arrive_by_leaves_as_late_as_it_can(void) {
    wayword_query query = between("stop:B", "stop:C", EIGHT);
    wayword_route *route;
    query.timing = WAYWORD_ARRIVE_BY;
    query.time = EIGHT + 23 * 60;
    CHECK(wayword_router_route(router, transit, &query, &route) == WAYWORD_OK);
    CHECK(SAME(route->depart.local, "2026-06-02T08:20:00") && SAME(route->arrive.local, "2026-06-02T08:22:00"));
    wayword_route_free(route);
}

static void point_is_the_same_as_its_text(void) {
    wayword_query query = between("47.0001,8.002", "node:4", EIGHT);
    double by_text, by_point;
    CHECK(wayword_router_cost(router, car, &query, &by_text) == WAYWORD_OK);
    query.from = (wayword_location){NULL, {47.0001, 8.002}};
    CHECK(wayword_router_cost(router, car, &query, &by_point) == WAYWORD_OK && by_point == by_text);
    query.from.point.lat = NAN;
    FAILS(wayword_router_cost(router, car, &query, &by_point), WAYWORD_ERROR_LOCATION, "globe");
}

static void handles_are_freed_in_any_order(void) {
    wayword_query query = between("node:1", "node:4", EIGHT);
    wayword_atlas *own_atlas;
    wayword_router *own_router;
    wayword_pattern *errand;
    wayword_route *route;
    query.timing = WAYWORD_NOW;
    query.time = 0;
    CHECK(wayword_atlas_open(path, &own_atlas) == WAYWORD_OK);
    CHECK(wayword_pattern_new(own_atlas, "errand", &errand) == WAYWORD_OK);
    CHECK(wayword_router_new(own_atlas, &own_router) == WAYWORD_OK);
    wayword_atlas_free(own_atlas);
    CHECK(wayword_router_route(own_router, errand, &query, &route) == WAYWORD_OK);
    wayword_router_free(own_router);
    wayword_pattern_free(errand);
    CHECK(route->leg_count == 3 && SAME(route->legs[1]->mode, "visit") && SAME(route->legs[1]->place, "Löwen"));
    CHECK(route->depart.local == NULL && SAME(route->legs[0]->place, "") && SAME(route->legs[1]->line, ""));
    wayword_route_free(route);
}

static void each_failure_has_its_status_and_clears_the_handle(void) {
    wayword_query query = between("node:1", "node:4", EIGHT);
    wayword_atlas *no_atlas = atlas;
    wayword_pattern *pattern = car;
    wayword_route stale, *route = &stale;
    FAILS(wayword_atlas_open("no-such.wayword", &no_atlas), WAYWORD_ERROR_FILE, "no-such.wayword");
    FAILS(wayword_atlas_from_bytes(bytes, length - 1, &no_atlas), WAYWORD_ERROR_BLOB, "truncated");
    FAILS(wayword_pattern_new(atlas, "walk (", &pattern), WAYWORD_ERROR_PATTERN, "column");
    FAILS(wayword_pattern_new(atlas, "\xff", &pattern), WAYWORD_ERROR_ARGUMENT, "UTF-8");
    FAILS(wayword_atlas_time(atlas, "8.15", 0, &query.time), WAYWORD_ERROR_QUERY, "8.15");
    CHECK(no_atlas == NULL && pattern == NULL);

    CHECK(wayword_pattern_new(atlas, "()", &pattern) == WAYWORD_OK);
    CHECK(wayword_router_route(router, pattern, &query, &route) == WAYWORD_NO_ROUTE && route == NULL);
    wayword_pattern_free(pattern);

    query.max_work = 1;
    FAILS(wayword_router_route(router, transit, &query, &route), WAYWORD_ERROR_LIMIT, "work");
    query.max_work = 0;
    query.max_memory_bytes = 1;
    FAILS(wayword_router_route(router, transit, &query, &route), WAYWORD_ERROR_LIMIT, "memory");
    query.timing = WAYWORD_NOW;
    FAILS(wayword_router_route(router, transit, &query, &route), WAYWORD_ERROR_ARGUMENT, "timing");
    query = between("stop:Z", "stop:A", EIGHT);
    FAILS(wayword_router_route(router, transit, &query, &route), WAYWORD_ERROR_LOCATION, "stop:Z");
}

static void null_is_an_error_and_no_crash(void) {
    wayword_query query = between("node:1", "node:4", EIGHT);
    wayword_atlas *no_atlas;
    wayword_router *no_router;
    double cost;
    FAILS(wayword_atlas_open(NULL, &no_atlas), WAYWORD_ERROR_ARGUMENT, "`path`");
    FAILS(wayword_atlas_open(path, NULL), WAYWORD_ERROR_ARGUMENT, "`atlas`");
    FAILS(wayword_atlas_from_bytes(NULL, 0, &no_atlas), WAYWORD_ERROR_ARGUMENT, "`bytes`");
    FAILS(wayword_router_new(NULL, &no_router), WAYWORD_ERROR_ARGUMENT, "`atlas`");
    FAILS(wayword_router_cost(NULL, car, &query, &cost), WAYWORD_ERROR_ARGUMENT, "`router`");
    FAILS(wayword_router_cost(router, NULL, &query, &cost), WAYWORD_ERROR_ARGUMENT, "`pattern`");
    FAILS(wayword_router_cost(router, car, NULL, &cost), WAYWORD_ERROR_ARGUMENT, "`query`");
    FAILS(wayword_router_cost(router, car, &query, NULL), WAYWORD_ERROR_ARGUMENT, "`cost`");
    FAILS(wayword_atlas_verify(NULL), WAYWORD_ERROR_ARGUMENT, "`atlas`");
}

static void query_of_a_later_header_works_until_it_sets_a_new_option(void) {
    struct {
        wayword_query known;
        uint64_t option;
    } later = {between("node:1", "node:4", EIGHT), 0};
    double cost;
    later.known.size = sizeof later;
    CHECK(wayword_router_cost(router, car, &later.known, &cost) == WAYWORD_OK);
    later.option = 1;
    FAILS(wayword_router_cost(router, car, &later.known, &cost), WAYWORD_ERROR_ARGUMENT, "newer");
    later.known.size = 0;
    FAILS(wayword_router_cost(router, car, &later.known, &cost), WAYWORD_ERROR_ARGUMENT, "WAYWORD_QUERY_INIT");
}

static void unaligned_bytes_open(void) {
    unsigned char *shifted = malloc(length + 1);
    wayword_atlas *copy;
    memcpy(shifted + 1, bytes, length);
    CHECK(wayword_atlas_from_bytes(shifted + 1, length, &copy) == WAYWORD_OK && wayword_atlas_verify(copy) == WAYWORD_OK);
    wayword_atlas_free(copy);
    free(shifted);
}

/* The number of queries that blamed the blob. One router serves all, so it has to recover from each. */
static int ask_damaged(const wayword_atlas *damaged) {
    const char *names[] = {"car", "errand", "transit", "walk bus"};
    wayword_query query = between("47.0001,8.002", "node:4", EIGHT);
    wayword_router *own_router;
    int blamed = 0;
    CHECK(wayword_router_new(damaged, &own_router) == WAYWORD_OK);
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        wayword_pattern *pattern;
        wayword_route *route = NULL;
        if (wayword_pattern_new(damaged, names[i], &pattern) == WAYWORD_OK) {
            blamed += wayword_router_route(own_router, pattern, &query, &route) == WAYWORD_ERROR_BLOB;
        }
        wayword_route_free(route);
        wayword_pattern_free(pattern);
    }
    wayword_router_free(own_router);
    return blamed;
}

static void damage_is_a_status_and_no_crash(size_t stride) {
    int blamed = 0;
    for (size_t at = 0; at < length; at += stride) {
        wayword_atlas *damaged;
        bytes[at] ^= 0xff;
        if (wayword_atlas_from_bytes(bytes, length, &damaged) == WAYWORD_OK) {
            FAILS(wayword_atlas_verify(damaged), WAYWORD_ERROR_BLOB, "section");
            blamed += ask_damaged(damaged);
        }
        wayword_atlas_free(damaged);
        bytes[at] ^= 0xff;
    }
    CHECK(blamed > 0);
}

int main(int argc, char **argv) {
    CHECK(argc == 3 && atoi(argv[2]) > 0 && SAME(wayword_last_error(), ""));
    FILE *file = fopen(path = argv[1], "rb");
    CHECK(file && fseek(file, 0, SEEK_END) == 0);
    bytes = malloc(length = (size_t)ftell(file));
    rewind(file);
    CHECK(fread(bytes, 1, length, file) == length && fclose(file) == 0);

    CHECK(wayword_atlas_open(path, &atlas) == WAYWORD_OK && wayword_atlas_verify(atlas) == WAYWORD_OK);
    CHECK(wayword_pattern_new(atlas, NULL, &car) == WAYWORD_OK);
    CHECK(wayword_pattern_new(atlas, "transit", &transit) == WAYWORD_OK);
    CHECK(wayword_router_new(atlas, &router) == WAYWORD_OK);

    each_failure_has_its_status_and_clears_the_handle();
    null_is_an_error_and_no_crash();
    ride_has_its_line_stops_and_times();
    arrive_by_leaves_as_late_as_it_can();
    point_is_the_same_as_its_text();
    handles_are_freed_in_any_order();
    query_of_a_later_header_works_until_it_sets_a_new_option();
    unaligned_bytes_open();
    damage_is_a_status_and_no_crash((size_t)atoi(argv[2]));

    wayword_router_free(router);
    wayword_pattern_free(transit);
    wayword_pattern_free(car);
    wayword_atlas_free(atlas);
    free(bytes);
    return 0;
}
