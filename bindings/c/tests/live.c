/* Checks the live data of the header on the sample town.
 *
 *     live BLOB SNAPSHOT
 */

#include "check.h"

/* 2026-06-01T08:10 in the town. */
static const int64_t MORNING = 1780297800;

static wayword_route *tram_ride(const wayword_atlas *atlas, const wayword_pattern *pattern) {
    wayword_query query = between("stop:central-tram", "stop:college", MORNING);
    wayword_router *router;
    wayword_route *route;
    CHECK(wayword_router_new(atlas, &router) == WAYWORD_OK);
    CHECK(wayword_router_route(router, pattern, &query, &route) == WAYWORD_OK);
    wayword_router_free(router);
    return route;
}

static void live_data_gives_another_atlas(const char *blob, const char *source) {
    static char bytes[4096];
    wayword_atlas *atlas, *live;
    wayword_pattern *pattern;
    wayword_snapshot *snapshot, *refused;
    wayword_live summary;
    CHECK(wayword_atlas_open(blob, &atlas) == WAYWORD_OK);
    CHECK(wayword_pattern_new(atlas, "tram", &pattern) == WAYWORD_OK);
    FILE *file = fopen(source, "rb");
    CHECK(file);
    size_t length = fread(bytes, 1, sizeof bytes, file);
    fclose(file);

    CHECK(wayword_snapshot_new("<html>", 6, NULL, &refused) == WAYWORD_ERROR_SNAPSHOT && !refused);
    CHECK(wayword_snapshot_new(NULL, 0, NULL, &refused) == WAYWORD_ERROR_ARGUMENT);
    CHECK(wayword_snapshot_new(bytes, length, "other", &refused) == WAYWORD_OK);
    CHECK(wayword_snapshot_new(bytes, length, NULL, &snapshot) == WAYWORD_OK);
    const wayword_snapshot *snapshots[] = {snapshot, refused, NULL};
    CHECK(wayword_atlas_with_live(atlas, snapshots, 3, &live) == WAYWORD_ERROR_ARGUMENT);
    CHECK(wayword_atlas_with_live(atlas, snapshots, 2, &live) == WAYWORD_ERROR_SNAPSHOT && !live);
    CHECK(wayword_atlas_with_live(atlas, snapshots, 1, &live) == WAYWORD_OK);
    wayword_snapshot_free(snapshot);
    wayword_snapshot_free(refused);

    wayword_route *planned = tram_ride(atlas, pattern);
    CHECK(planned->cost == 540 && !planned->legs[0]->details->has_delay);
    wayword_atlas_free(atlas);
    FAILS(wayword_atlas_live(live, &summary, 1), WAYWORD_ERROR_ARGUMENT, "`size`");
    CHECK(wayword_atlas_live(live, &summary, sizeof summary) == WAYWORD_OK);
    CHECK(summary.trips == 2 && summary.unix_seconds == MORNING - 60);
    wayword_route *route = tram_ride(live, pattern);
    wayword_atlas_free(live);
    const wayword_ride_details *details = route->legs[0]->details;
    CHECK(route->cost == 1080 && details->has_delay && details->delay == 180 && SAME(details->trip_id, "T1-out"));
    CHECK(details->cancelled_count == 1 && SAME(details->cancelled[0].local, "2026-06-01T08:12:00"));
    CHECK(details->alert_count == 1 && SAME(details->alerts[0]->header, "Fewer trams this morning"));

    wayword_route_free(planned);
    wayword_route_free(route);
    wayword_pattern_free(pattern);
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    live_data_gives_another_atlas(argv[1], argv[2]);
    return 0;
}
