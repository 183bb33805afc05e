/* Prints one route with its legs and shape. Exits with 0, with 1 if there is no route, or with 2 on an error.
 *
 *     route town.wayword transit stop:A stop:B depart 08:10
 */

#include <stdio.h>
#include <string.h>
#include <time.h>

#include "wayword.h"

static void print_route(const wayword_route *route) {
    printf("cost %.3f over %.1f m\n", route->cost, route->meters);
    for (size_t i = 0; i < route->leg_count; i++) {
        const wayword_leg *leg = route->legs[i];
        printf("%s: cost %.3f over %.1f m", leg->mode, leg->cost, leg->meters);
        if (leg->depart.local) printf(", %s to %s", leg->depart.local, leg->arrive.local);
        if (*leg->place) printf(", %s", leg->place);
        if (*leg->vehicle) printf(", %s %s towards %s", leg->vehicle, leg->line, leg->headsign);
        if (*leg->vehicle) printf(", from %s to %s", leg->from_stop, leg->to_stop);
        printf("\n ");
        for (size_t j = 0; j < leg->shape_count; j++) printf(" %.7f,%.7f", leg->shape[j].lat, leg->shape[j].lon);
        printf("\n");
    }
}

int main(int argc, char **argv) {
    wayword_atlas *atlas = NULL;
    wayword_pattern *pattern = NULL;
    wayword_router *router = NULL;
    wayword_route *route = NULL;
    wayword_query query = WAYWORD_QUERY_INIT;

    if (argc == 7 && strcmp(argv[5], "depart") == 0) {
        query.timing = WAYWORD_DEPART;
    } else if (argc == 7 && strcmp(argv[5], "arrive-by") == 0) {
        query.timing = WAYWORD_ARRIVE_BY;
    } else if (argc != 5) {
        fprintf(stderr, "usage: route BLOB PATTERN FROM TO [depart TIME | arrive-by TIME]\n");
        return 2;
    }
    query.from.text = argv[3];
    query.to.text = argv[4];
    query.max_memory_bytes = 64 << 20;

    wayword_status status = wayword_atlas_open(argv[1], &atlas);
    if (status == WAYWORD_OK) status = wayword_atlas_verify(atlas);
    if (status == WAYWORD_OK && argc == 7) status = wayword_atlas_time(atlas, argv[6], time(NULL), &query.time);
    if (status == WAYWORD_OK) status = wayword_pattern_new(atlas, argv[2], &pattern);
    if (status == WAYWORD_OK) status = wayword_router_new(atlas, &router);
    if (status == WAYWORD_OK) status = wayword_router_route(router, pattern, &query, &route);

    if (status == WAYWORD_OK) print_route(route);
    if (status == WAYWORD_NO_ROUTE) printf("no route\n");
    if (status < 0) fprintf(stderr, "error: %s\n", wayword_last_error());

    wayword_route_free(route);
    wayword_router_free(router);
    wayword_pattern_free(pattern);
    wayword_atlas_free(atlas);
    return status < 0 ? 2 : status;
}
