/* What the tests share. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "wayword.h"

#define CHECK(condition) \
    if (!(condition)) (fprintf(stderr, "line %d: %s; last error: %s\n", __LINE__, #condition, wayword_last_error()), exit(1))
#define FAILS(call, status, words) CHECK((call) == (status) && strstr(wayword_last_error(), words))
#define SAME(a, b) (strcmp(a, b) == 0)

static inline wayword_query between(const char *from, const char *to, int64_t depart) {
    wayword_query query = WAYWORD_QUERY_INIT;
    query.from.text = from;
    query.to.text = to;
    query.timing = WAYWORD_DEPART;
    query.time = depart;
    return query;
}
