/* Checks names as locations on the sample town.
 *
 *     names BLOB
 */

#include <stdio.h>
#include <string.h>

#include "wayword.h"

int main(int argc, char **argv) {
    wayword_query query = WAYWORD_QUERY_INIT;
    wayword_atlas *atlas;
    wayword_pattern *pattern;
    wayword_router *router;
    wayword_route *route;
    int is_found, is_refused;
    if (argc != 2 || wayword_atlas_open(argv[1], &atlas) != WAYWORD_OK ||
        wayword_pattern_new(atlas, "walk", &pattern) != WAYWORD_OK || wayword_router_new(atlas, &router) != WAYWORD_OK)
        return 2;

    query.from.text = "12 high st";
    query.to.text = "Town Library";
    is_found = wayword_router_route(router, pattern, &query, &route) == WAYWORD_OK;
    wayword_route_free(route);
    query.to.text = "pharmacy";
    is_refused = wayword_router_route(router, pattern, &query, &route) == WAYWORD_ERROR_LOCATION &&
                 strstr(wayword_last_error(), "Fernby Pharmacy") != NULL;
    if (!is_found || !is_refused) fprintf(stderr, "found %d, refused %d: %s\n", is_found, is_refused, wayword_last_error());

    wayword_router_free(router);
    wayword_pattern_free(pattern);
    wayword_atlas_free(atlas);
    return !is_found || !is_refused;
}
