/* Uses every function, field and status of wayword.h in 90c081f. Never edit this file.
 *
 * Run it in this folder. It is built once with include/wayword.h and once with the current header.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wayword.h>

#define CHECK(claim) ((claim) ? (void)0 : fail(__LINE__, #claim))
#define FAILS(call, status) CHECK((call) == (status) && wayword_last_error()[0] != 0)
#define SAME(text, expected) ((text) != NULL && strcmp(text, expected) == 0)
/* Does not compile unless the field has exactly that type. */
#define TYPED(kind, field) do { kind const *pointer = &(field); (void)pointer; } while (0)

static const int64_t EIGHT = 1780380000; /* 2026-06-02T08:00 in Zurich. */

static void fail(int line, const char *claim) {
    fprintf(stderr, "library.c line %d: %s\nlast error: %s\n", line, claim, wayword_last_error());
    exit(1);
}

static int is_near(double value, double expected, double slack) {
    return value >= expected - slack && value <= expected + slack;
}

/* Every call goes through these, which pins the functions' types. */
static const char *(*const last_error)(void) = wayword_last_error;
static wayword_status (*const atlas_open)(const char *, wayword_atlas **) = wayword_atlas_open;
static wayword_status (*const atlas_from_bytes)(const void *, size_t, wayword_atlas **) = wayword_atlas_from_bytes;
static wayword_status (*const atlas_verify)(const wayword_atlas *) = wayword_atlas_verify;
static wayword_status (*const atlas_time)(const wayword_atlas *, const char *, int64_t, int64_t *) = wayword_atlas_time;
static void (*const atlas_free)(wayword_atlas *) = wayword_atlas_free;
static wayword_status (*const pattern_new)(const wayword_atlas *, const char *, wayword_pattern **) =
    wayword_pattern_new;
static void (*const pattern_free)(wayword_pattern *) = wayword_pattern_free;
static wayword_status (*const router_new)(const wayword_atlas *, wayword_router **) = wayword_router_new;
static wayword_status (*const router_route)(wayword_router *, const wayword_pattern *, const wayword_query *,
                                            wayword_route **) = wayword_router_route;
static wayword_status (*const router_cost)(wayword_router *, const wayword_pattern *, const wayword_query *,
                                           double *) = wayword_router_cost;
static void (*const router_free)(wayword_router *) = wayword_router_free;
static void (*const route_free)(wayword_route *) = wayword_route_free;

static wayword_query between(const char *from, const char *to) {
    wayword_query query = WAYWORD_QUERY_INIT;
    query.from.text = from;
    query.to.text = to;
    return query;
}

static wayword_query at_eight(const char *from, const char *to) {
    wayword_query query = between(from, to);
    query.timing = WAYWORD_DEPART;
    query.time = EIGHT;
    return query;
}

/* Frees every other handle before the caller reads the route, and the atlas before its router is used. */
static wayword_status ask(const char *blob, const char *text, wayword_query query, wayword_route **route) {
    /* A library whose query has grown must not read past ours. */
    struct { wayword_query query; unsigned char beyond[256]; } fenced;
    wayword_atlas *atlas;
    wayword_pattern *pattern;
    wayword_router *router;
    wayword_status status;
    double cost = -1;

    memset(&fenced, 0xff, sizeof fenced);
    fenced.query = query;
    CHECK(atlas_open(blob, &atlas) == WAYWORD_OK && atlas_verify(atlas) == WAYWORD_OK);
    CHECK(pattern_new(atlas, text, &pattern) == WAYWORD_OK && router_new(atlas, &router) == WAYWORD_OK);
    atlas_free(atlas);
    *route = (wayword_route *)&fenced;
    status = router_route(router, pattern, &fenced.query, route);
    CHECK(router_cost(router, pattern, &fenced.query, &cost) == status);
    CHECK(status == WAYWORD_OK ? cost == (*route)->cost : *route == NULL);
    pattern_free(pattern);
    router_free(router);
    return status;
}

static void constants_keep_their_values(void) {
    wayword_query query = WAYWORD_QUERY_INIT;
    wayword_status status = WAYWORD_OK;
    TYPED(int32_t, status);
    CHECK(status == 0 && WAYWORD_NO_ROUTE == 1 && WAYWORD_ERROR_ARGUMENT == -1 && WAYWORD_ERROR_FILE == -2);
    CHECK(WAYWORD_ERROR_BLOB == -3 && WAYWORD_ERROR_PATTERN == -4 && WAYWORD_ERROR_QUERY == -5);
    CHECK(WAYWORD_ERROR_LIMIT == -6 && WAYWORD_ERROR_LOCATION == -7);
    CHECK(WAYWORD_NOW == 0 && WAYWORD_DEPART == 1 && WAYWORD_ARRIVE_BY == 2);
    CHECK(query.size == sizeof(struct wayword_query) && query.timing == WAYWORD_NOW && query.time == 0);
    CHECK(query.from.text == NULL && query.to.text == NULL && query.max_memory_bytes == 0 && query.max_work == 0);
    TYPED(uint32_t, query.size);
    TYPED(uint32_t, query.timing);
    TYPED(int64_t, query.time);
    TYPED(struct wayword_location, query.from);
    TYPED(wayword_location, query.to);
    TYPED(const char *, query.to.text);
    TYPED(struct wayword_point, query.to.point);
    TYPED(double, query.to.point.lat);
    TYPED(double, query.to.point.lon);
    TYPED(uint64_t, query.max_memory_bytes);
    TYPED(uint64_t, query.max_work);
    CHECK(SAME(last_error(), ""));
}

static void a_journey_has_every_field(void) {
    wayword_query query = at_eight("stop:A", "stop:C");
    struct wayword_route *route;
    const struct wayword_leg *leg;

    CHECK(ask("blobs/timetable.wayword", NULL, query, &route) == WAYWORD_OK);
    CHECK(route->cost == 720 && is_near(route->meters, 1673, 2) && route->leg_count == 2);
    CHECK(route->depart.unix_seconds == EIGHT && SAME(route->depart.local, "2026-06-02T08:00:00"));
    CHECK(route->arrive.unix_seconds == EIGHT + 720 && SAME(route->arrive.local, "2026-06-02T08:12:00"));
    leg = route->legs[1];
    CHECK(SAME(leg->mode, "ride") && SAME(leg->place, "") && SAME(leg->vehicle, "tram") && SAME(leg->line, "2"));
    CHECK(SAME(leg->headsign, "Mill") && SAME(leg->from_stop, "Cross") && SAME(leg->to_stop, "Mill"));
    CHECK(leg->cost == 120 && leg->wait == 180 && is_near(leg->meters, 915, 1));
    CHECK(leg->depart.unix_seconds == EIGHT + 600 && SAME(leg->arrive.local, "2026-06-02T08:12:00"));
    CHECK(leg->shape_count == 2 && is_near(leg->shape[1].lat, 47.0049, 1e-7));
    CHECK(is_near(leg->shape[1].lon, 8.0199, 1e-7));
    TYPED(double, route->cost);
    TYPED(double, route->meters);
    TYPED(struct wayword_time, route->depart);
    TYPED(wayword_time, route->arrive);
    TYPED(int64_t, route->arrive.unix_seconds);
    TYPED(const char *, route->arrive.local);
    TYPED(size_t, route->leg_count);
    TYPED(const wayword_leg *const *, route->legs);
    TYPED(double, leg->cost);
    TYPED(double, leg->wait);
    TYPED(double, leg->meters);
    TYPED(size_t, leg->shape_count);
    TYPED(const wayword_point *, leg->shape);
    route_free(route);

    query.timing = WAYWORD_ARRIVE_BY;
    query.time = EIGHT + 780;
    CHECK(ask("blobs/timetable.wayword", "transit", query, &route) == WAYWORD_OK);
    CHECK(route->cost == 420 && route->depart.unix_seconds == EIGHT + 300);
    route_free(route);
}

static void legs_have_their_modes(void) {
    static const char *const MODES[][2] = {
        {"walk", "walk"}, {"bike", "bike"}, {"car", "car"}, {"walk rental walk", "rental"}, {"errand", "visit"},
    };
    wayword_query query = between(NULL, "node:e");
    wayword_point near_a = {47.0001, 8.0001};
    wayword_route *route;
    size_t number;

    for (number = 0; number < sizeof MODES / sizeof *MODES; number++) {
        const wayword_leg *middle;
        CHECK(ask("blobs/village.wayword", MODES[number][0], between("node:1", "node:4"), &route) == WAYWORD_OK);
        middle = route->legs[route->leg_count / 2];
        CHECK(SAME(middle->mode, MODES[number][1]) && SAME(middle->vehicle, ""));
        CHECK(SAME(middle->place, SAME(middle->mode, "visit") ? "L\xc3\xb6wen" : ""));
        route_free(route);
    }

    query.from.point = near_a;
    query.max_work = 1000;
    query.max_memory_bytes = 8 << 20;
    CHECK(ask("blobs/table.wayword", "free", query, &route) == WAYWORD_OK);
    CHECK(route->cost == 26.5 && route->meters == 1700 && SAME(route->legs[0]->mode, "edges"));
    CHECK(route->depart.local == NULL && route->arrive.local == NULL);
    route_free(route);
    CHECK(ask("blobs/dimacs.wayword", NULL, between("node:1", "node:3"), &route) == WAYWORD_OK);
    CHECK(route->cost == 9 && route->legs[0]->shape_count == 0);
    route_free(route);
    CHECK(ask("blobs/table.wayword", NULL, between("node:a", "node:a"), &route) == WAYWORD_OK && route->leg_count == 0);
    route_free(route);
}

static void bytes_open_at_any_alignment(void) {
    static unsigned char buffer[1 << 14];
    FILE *file = fopen("blobs/timetable.wayword", "rb");
    wayword_atlas *atlas;
    wayword_status status;
    int64_t seconds;
    size_t length, shift;

    CHECK(file != NULL);
    length = fread(buffer, 1, sizeof buffer, file);
    fclose(file);
    for (shift = 0; shift < 16; shift++) {
        CHECK(atlas_from_bytes(buffer + shift, length, &atlas) == WAYWORD_OK && atlas_verify(atlas) == WAYWORD_OK);
        CHECK(atlas_time(atlas, "2026-06-02T08:00", 0, &seconds) == WAYWORD_OK && seconds == EIGHT);
        CHECK(atlas_time(atlas, "08:01", EIGHT, &seconds) == WAYWORD_OK && seconds == EIGHT + 60);
        FAILS(atlas_time(atlas, "xyzzy", 0, &seconds), WAYWORD_ERROR_QUERY);
        atlas_free(atlas);
        memmove(buffer + shift + 1, buffer + shift, length);
    }
    buffer[shift + length / 2] ^= 1;
    status = atlas_from_bytes(buffer + shift, length, &atlas);
    FAILS(status == WAYWORD_OK ? atlas_verify(atlas) : status, WAYWORD_ERROR_BLOB);
    atlas_free(atlas);
}

static void each_fault_has_its_status(void) {
    const char *village = "blobs/village.wayword";
    wayword_query query = at_eight("node:1", "node:4");
    wayword_atlas *atlas;
    wayword_pattern *pattern;
    wayword_route *route;

    CHECK(ask(village, "toll-free", query, &route) == WAYWORD_NO_ROUTE);
    FAILS(atlas_open(NULL, &atlas), WAYWORD_ERROR_ARGUMENT);
    FAILS(atlas_open("blobs/none.wayword", &atlas), WAYWORD_ERROR_FILE);
    FAILS(atlas_open("inputs/village.osm", &atlas), WAYWORD_ERROR_BLOB);
    CHECK(atlas == NULL && atlas_open(village, &atlas) == WAYWORD_OK);
    FAILS(pattern_new(atlas, "\xff", &pattern), WAYWORD_ERROR_ARGUMENT);
    FAILS(pattern_new(atlas, "walk (", &pattern), WAYWORD_ERROR_PATTERN);
    CHECK(pattern == NULL);
    atlas_free(atlas);
    FAILS(ask(village, "car", between("??", "node:4"), &route), WAYWORD_ERROR_LOCATION);
    FAILS(ask(village, "car", between("node:404", "node:4"), &route), WAYWORD_ERROR_LOCATION);
    FAILS(ask(village, "car", between("10,10", "node:4"), &route), WAYWORD_ERROR_LOCATION);
    query.max_work = 1;
    FAILS(ask(village, "walk @library walk", query, &route), WAYWORD_ERROR_LIMIT);
    query.max_work = 0;
    query.max_memory_bytes = 1;
    FAILS(ask(village, "walk @library walk", query, &route), WAYWORD_ERROR_LIMIT);
    query.max_memory_bytes = 0;
    query.time += 365 * 86400;
    FAILS(ask(village, "transit", query, &route), WAYWORD_ERROR_QUERY);
    query.timing = 0x7fffffff;
    FAILS(ask(village, "car", query, &route), WAYWORD_ERROR_ARGUMENT);
    atlas_free(NULL);
    pattern_free(NULL);
    router_free(NULL);
    route_free(NULL);
}

int main(void) {
    constants_keep_their_values();
    a_journey_has_every_field();
    legs_have_their_modes();
    bytes_open_at_any_alignment();
    each_fault_has_its_status();
    return 0;
}
