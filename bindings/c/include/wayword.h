/* wayword: the fastest route whose edges match a pattern. C99 or C++.
 *
 * Open an atlas, compile a pattern, make a router, then ask. examples/route.c is a whole program.
 *
 * Errors    A function that can fail returns a status, and wayword_last_error() says why. Unless the status is
 *           WAYWORD_OK, a handle that was to be returned is set to NULL.
 * Memory    Free each handle once, with its own function, in any order. Freeing NULL does nothing. No pointer
 *           that you pass is kept after the call, except the bytes of wayword_atlas_from_bytes().
 * Threads   A router serves one thread at a time. All else can be shared.
 * Text      UTF-8, ending in a zero byte.
 * Features  The plain library has routes and costs. The rest needs the cargo feature that its heading names, as in
 *           `--features choices,names`, and is missing at link time without it.
 * Releases  Later ones add functions and statuses, and add fields at the end of wayword_query and of each struct that
 *           the library allocates, but for points and times. A program built with this header works with them unchanged.
 */

#ifndef WAYWORD_H
#define WAYWORD_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Errors are negative. Treat one that you do not know like any other. */
typedef int32_t wayword_status;
enum {
    WAYWORD_OK = 0,
    WAYWORD_NO_ROUTE = 1,        /* The query is sound, and no route matches. */
    WAYWORD_ERROR_ARGUMENT = -1, /* A NULL pointer, text that is not UTF-8, or an unknown option. */
    WAYWORD_ERROR_FILE = -2,     /* The file cannot be read. */
    WAYWORD_ERROR_BLOB = -3,     /* Not a blob, a damaged one, or one of a newer format. */
    WAYWORD_ERROR_PATTERN = -4,  /* The pattern does not compile. */
    WAYWORD_ERROR_QUERY = -5,    /* A time is malformed or outside the timetable, or the query cannot be asked. */
    WAYWORD_ERROR_LIMIT = -6,    /* The search reached max_memory_bytes or max_work. */
    WAYWORD_ERROR_LOCATION = -7, /* A location is malformed, unknown, or far from any street. */
    WAYWORD_ERROR_SNAPSHOT = -8, /* Live data cannot be read, or does not suit the blob. */
    WAYWORD_ERROR_PATCH = -9     /* The patch is damaged, or is for another blob. */
};

/* The cause and remedy of this thread's latest error, or "". Valid until its next error. */
const char *wayword_last_error(void);

/* ---- Atlases ---- */

/* An open blob. It is released when it and every router made from it have been freed. */
typedef struct wayword_atlas wayword_atlas;

/* Maps a blob into memory and checks its header; nothing is scanned. To replace the file, rename another over it.
 * Writing into an open one is undefined. */
wayword_status wayword_atlas_open(const char *path, wayword_atlas **atlas);

/* Opens a blob in memory or flash: in place if it is aligned to 16 bytes, and as a copy otherwise. The bytes must
 * stay unchanged until the atlas and its routers have been freed. */
wayword_status wayword_atlas_from_bytes(const void *bytes, size_t length, wayword_atlas **atlas);

/* Reads the whole blob and checks every checksum and invariant. Call it once on a blob that has been copied:
 * without it, damage can give WAYWORD_ERROR_BLOB later, or a wrong route. */
wayword_status wayword_atlas_verify(const wayword_atlas *atlas);

/* Reads a time that is local to the data, such as "2026-06-01T08:10". A time alone, such as "08:10", is on the day
 * of `now` if the timetable covers it, and otherwise on the first day of service. `now` and the result are Unix
 * seconds. A blob without a timetable has no zone, and counts as UTC. */
wayword_status wayword_atlas_time(const wayword_atlas *atlas, const char *text, int64_t now, int64_t *unix_seconds);

void wayword_atlas_free(wayword_atlas *atlas);

/* ---- Live data: the feature `live` ---- */

/* GTFS-Realtime trip updates or alerts, or GBFS's station_status.json. */
typedef struct wayword_snapshot wayword_snapshot;

/* Copies the bytes. `feed` is the name of the feed that they are about, and may be NULL if the blob has only one. */
wayword_status wayword_snapshot_new(const void *bytes, size_t length, const char *feed, wayword_snapshot **snapshot);

void wayword_snapshot_free(wayword_snapshot *snapshot);

/* Another atlas on the same blob, with this live data in place of any that `atlas` has. It takes the same patterns, needs
 * routers of its own, and does not keep the snapshots. */
wayword_status wayword_atlas_with_live(const wayword_atlas *atlas, const wayword_snapshot *const *snapshots,
                                       size_t count, wayword_atlas **live);

/* All 0 for an atlas without live data. */
typedef struct wayword_live {
    int64_t unix_seconds;             /* When the oldest snapshot was made; 0 if none says. */
    uint64_t trips, alerts, stations; /* What is followed. */
    uint64_t unmatched, unreadable;   /* What is not. */
    uint64_t lost_seats;              /* How often staying seated counts as an ordinary change. */
} wayword_live;

/* `size` is sizeof(wayword_live), so that a later release can add fields. */
wayword_status wayword_atlas_live(const wayword_atlas *atlas, wayword_live *summary, size_t size);

/* ---- Patterns ---- */

/* A compiled pattern, for use with the atlas that made it. */
typedef struct wayword_pattern wayword_pattern;

/* `text` is a declared pattern's name, an expression such as "walk @pharmacy walk", or NULL for the first declared. */
wayword_status wayword_pattern_new(const wayword_atlas *atlas, const char *text, wayword_pattern **pattern);

void wayword_pattern_free(wayword_pattern *pattern);

/* ---- Queries ---- */

typedef struct wayword_point {
    double lat, lon; /* Degrees north and east. */
} wayword_point;

typedef struct wayword_location {
    const char *text; /* "LAT,LON", "node:ID", "stop:ID" or, with the feature `names`, a name; NULL means `point`. */
    wayword_point point;
} wayword_location;

enum {
    WAYWORD_NOW = 0,      /* Leave now by the system's clock, if the pattern depends on time. */
    WAYWORD_DEPART = 1,   /* Leave at `time`. */
    WAYWORD_ARRIVE_BY = 2 /* Leave as late as possible, and arrive by `time`. */
};

/* Start from WAYWORD_QUERY_INIT: zero is the default of every option. A library that is older than your header
 * refuses a query that sets an option which it does not know. */
typedef struct wayword_query {
    uint32_t size;   /* sizeof(wayword_query) */
    uint32_t timing; /* WAYWORD_NOW, WAYWORD_DEPART or WAYWORD_ARRIVE_BY */
    int64_t time;    /* Unix seconds. */
    wayword_location from, to;
    uint64_t max_memory_bytes; /* The bytes that the search may hold; 0 means 2 GiB. */
    uint64_t max_work;         /* The (vertex, state) pairs that it may settle; 0 means any number. */
} wayword_query;

#define WAYWORD_QUERY_INIT {sizeof(wayword_query), WAYWORD_NOW, 0, {NULL, {0, 0}}, {NULL, {0, 0}}, 0, 0}

/* ---- Routes ---- */

typedef struct wayword_time {
    int64_t unix_seconds;
    const char *local; /* Such as "2026-06-01T08:10:00"; NULL if the query had no time and needed none. */
} wayword_time;

typedef struct wayword_alert {
    const char *header, *description, *url;
    const char *effect; /* Such as "detour". */
} wayword_alert;

/* What else is known of a ride. Text that the feed lacks is "". */
typedef struct wayword_ride_details {
    const char *trip_id, *agency, *from_platform, *to_platform;
    int32_t color, text_color; /* 0xRRGGBB, or -1. */
    int32_t stays_seated;      /* 1 if the vehicle of the leg before goes on as this ride. */
    int32_t is_added;          /* 1 if live data has added it to the timetable. */
    int32_t has_delay, delay;  /* 1 if live data tells of it, and then the seconds by which it leaves late. */
    size_t cancelled_count;
    const wayword_time *cancelled; /* When its line's cancelled runs would have left, in the hour before it. */
    size_t alert_count;
    const wayword_alert *const *alerts;
    const char *route_id;
    const char *pickup, *drop_off; /* "phone" if it must be booked, or "driver" if it must be requested. */
} wayword_ride_details;

/* One lane of the road before a manoeuvre. */
typedef struct wayword_lane {
    size_t indication_count;
    const char *const *indications; /* Its arrows, each as a manoeuvre's modifier, or "none". */
    int32_t valid;                  /* 1 if the route can be driven from it. */
} wayword_lane;

/* What to do at one place of a leg, and the way to the next. Text that does not apply is "". */
typedef struct wayword_maneuver {
    const char *kind;     /* Such as "depart", "turn", "fork" or "roundabout". Word one that you do not know as a turn. */
    const char *modifier; /* "straight", "uturn", or "left" or "right", alone or after "slight " or "sharp ". */
    const char *name, *road_class, *number, *towards; /* Of the street to take, and what is signposted. */
    size_t note_count;
    const char *const *notes; /* What lies on the way, such as "toll" or "steps". */
    wayword_point point;
    double bearing; /* Degrees clockwise from north, as one leaves the point. */
    double meters, cost;
    uint32_t exit; /* Which exit of a roundabout, from 1; otherwise 0. */
    const char *exit_number;     /* What a motorway's exit has on its signs. */
    const char *roundabout_name; /* A large roundabout's own. */
    size_t lane_count;
    const wayword_lane *const *lanes; /* From left to right. */
} wayword_maneuver;

typedef struct wayword_directions {
    size_t line_count;
    const char *const *lines; /* In English: a summary, then each thing to do. The wording may change. */
    size_t maneuver_count;    /* 0 on a leg that follows no street. */
    const wayword_maneuver *const *maneuvers;
    double ascent, descent; /* Metres; NAN in a blob without heights. */
    const char *side;       /* "left" or "right" if the leg ends beside its street. */
} wayword_directions;

/* A stretch in one layer, one ride, or one visit. Text that does not apply is "". */
typedef struct wayword_leg {
    const char *mode;  /* "walk", "bike", "rental", "car", "ride", "visit", or "edges" on an edge table. */
    const char *place; /* Of a visit, by name. */
    const char *vehicle, *line, *headsign, *from_stop, *to_stop; /* Of a ride. The stops are given by name. */
    double cost; /* Its own, without the wait. */
    double wait; /* Seconds between the leg before and this one. */
    double meters;
    wayword_time depart, arrive;
    size_t shape_count; /* 0 on an edge table without coordinates. */
    const wayword_point *shape;
    const wayword_ride_details *details; /* NULL unless it is a ride, and the library has the feature `live`. */
    const wayword_directions *directions; /* NULL unless the library has the feature `directions`. */
    const char *opening_hours; /* Of a visit, as the map has them. "" if they are unknown. */
} wayword_leg;

/* Owns all that it points to, and needs no other handle to stay alive. */
typedef struct wayword_route {
    double cost; /* Seconds from departure to arrival, waiting included; on an edge table, the sum of its costs. */
    double meters;
    wayword_time depart, arrive; /* Rounded down and up to the second. */
    size_t leg_count;            /* 0 for a route that is already there. */
    const wayword_leg *const *legs;
    double weight; /* What was minimized: the cost, and the extras of any preferences. */
} wayword_route;

void wayword_route_free(wayword_route *route);

/* ---- Routers ---- */

/* Owns the memory that searches need, and keeps it from one query to the next. It stays usable after any error. */
typedef struct wayword_router wayword_router;

wayword_status wayword_router_new(const wayword_atlas *atlas, wayword_router **router);

/* The fastest route that matches, or WAYWORD_NO_ROUTE. */
wayword_status wayword_router_route(wayword_router *router, const wayword_pattern *pattern,
                                    const wayword_query *query, wayword_route **route);

/* That route's cost alone, which spares unpacking it. */
wayword_status wayword_router_cost(wayword_router *router, const wayword_pattern *pattern,
                                   const wayword_query *query, double *cost);

void wayword_router_free(wayword_router *router);

/* ---- Several routes: the feature `choices` ---- */

/* Owns its routes, of which there is one at least. Do not free them singly. */
typedef struct wayword_routes {
    size_t count;
    const wayword_route *const *routes;
} wayword_routes;

/* Each journey that is the fastest for its number of rides, the fastest first, or WAYWORD_NO_ROUTE. With a window that
 * is not 0, all that are worth taking for that long after the departure or before the arrival, in order of departure. */
wayword_status wayword_router_choices(wayword_router *router, const wayword_pattern *pattern,
                                      const wayword_query *query, uint32_t window_seconds, wayword_routes **routes);

/* Up to `count` sensibly different routes, the best first, or WAYWORD_NO_ROUTE. `count` is 20 at most. */
wayword_status wayword_router_alternatives(wayword_router *router, const wayword_pattern *pattern,
                                           const wayword_query *query, size_t count, wayword_routes **routes);

void wayword_routes_free(wayword_routes *routes);

/* ---- Places: the feature `names` ---- */

typedef struct wayword_place {
    const char *name;
    const char *kind;           /* "address", "street", "stop", or OpenStreetMap's word, such as "pharmacy". */
    const char *area;           /* Its district and its town, or "". */
    const char *missing_number; /* A house number that the map lacks, and the place is then its street; or "". */
    const char *location;       /* As the text of a wayword_location, it means just this place. */
    wayword_point point;
    const char *label; /* Its kind for a reader, such as "railway station". */
} wayword_place;

typedef struct wayword_places {
    size_t count; /* It may be 0. */
    const wayword_place *const *places;
} wayword_places;

/* Up to `limit` places that a text may mean, the best first. Of those that fit equally well, the ones nearest to
 * `near_point` come first; it may be NULL. "LAT,LON" as the text gives what lies there. */
wayword_status wayword_atlas_find(const wayword_atlas *atlas, const char *text, const wayword_point *near_point,
                                  size_t limit, wayword_places **places);

void wayword_places_free(wayword_places *places);

/* ---- Matrices: the feature `matrix` ---- */

/* Prepared once for every row. They keep the pattern, and suit any router of the same atlas. */
typedef struct wayword_destinations wayword_destinations;

/* A malformed location is an error. One that the blob lacks is not: it has a fault, and no route. */
wayword_status wayword_destinations_new(wayword_router *router, const wayword_pattern *pattern,
                                        const wayword_location *locations, size_t count,
                                        wayword_destinations **destinations);

/* Why the blob lacks the destination at that position, or NULL. Valid as long as the destinations. */
const char *wayword_destinations_fault(const wayword_destinations *destinations, size_t number);

void wayword_destinations_free(wayword_destinations *destinations);

/* Writes the cost from the query's `from` to each of the `count` destinations, or INFINITY where there is no route.
 * Leave the query's `to` as WAYWORD_QUERY_INIT sets it. */
wayword_status wayword_router_matrix_row(wayword_router *router, const wayword_destinations *destinations,
                                         const wayword_query *query, double *costs, size_t count);

/* ---- Plans, boards, fares and the server's other requests: the feature `requests` ---- */

/* Start from WAYWORD_REQUEST_INIT, as with a query. Nothing is percent-encoded. */
typedef struct wayword_request {
    uint32_t size;                 /* sizeof(wayword_request) */
    const char *path;              /* Such as "/v1/plan", or OSRM's "/route/v1/driving/9.19,45.46;9.22,45.48". */
    const char *const *parameters; /* Each name before its value, and then NULL. It may be NULL itself. */
    const char *body;              /* The JSON of a POST, or NULL. */
    uint64_t max_memory_bytes;     /* The bytes that a search may hold, rounded up to whole MiB; 0 means 512 MiB. */
    uint64_t max_work;             /* The steps that its searches may take; 0 means 20 million. */
} wayword_request;

#define WAYWORD_REQUEST_INIT {sizeof(wayword_request), NULL, NULL, NULL, 0, 0}

typedef struct wayword_reply {
    const char *body; /* The answer, or a refusal with its `code` and `message`. It is JSON unless GPX was asked for. */
    uint32_t status;  /* As in HTTP: 200 for an answer. */
} wayword_reply;

/* Answers as `wayword serve` does. A refusal is a reply too, so the status is then still WAYWORD_OK. */
wayword_status wayword_router_request(wayword_router *router, const wayword_request *request, wayword_reply **reply);

void wayword_reply_free(wayword_reply *reply);

/* ---- Patches: the feature `patch` ---- */

/* Takes the next bytes of a blob, and returns 0 once it has stored them. They are valid only during the call. */
typedef int (*wayword_write)(void *context, const void *bytes, size_t length);

/* Hands `write` the blob that a patch from `wayword diff` makes of `old`, front to back. It needs under 2 MB of memory.
 * The patch and `old` are checked before the first byte is written, and the new blob after the last. So write it to a
 * spare place, and put it in the place of the old one only after WAYWORD_OK. If `write` fails, the status is
 * WAYWORD_ERROR_FILE. */
wayword_status wayword_apply_patch(const void *old, size_t old_length, const void *patch, size_t patch_length,
                                   wayword_write write, void *context);

#ifdef __cplusplus
}
#endif

#endif
