/* Checks that a patch gives the new blob, and that no other input does.
 *
 *     patch OLD PATCH NEW
 */

#include "check.h"

typedef struct {
    unsigned char *bytes;
    size_t length, capacity;
} buffer;

static buffer old, patch, wanted;

static buffer contents(const char *path) {
    FILE *file = fopen(path, "rb");
    CHECK(file && fseek(file, 0, SEEK_END) == 0);
    size_t length = (size_t)ftell(file);
    buffer whole = {malloc(length), length, length};
    rewind(file);
    CHECK(fread(whole.bytes, 1, length, file) == length && fclose(file) == 0);
    return whole;
}

static int append(void *context, const void *bytes, size_t length) {
    buffer *spare = context;
    if (length > spare->capacity - spare->length) return 1;
    memcpy(spare->bytes + spare->length, bytes, length);
    spare->length += length;
    return 0;
}

static wayword_status applied(const buffer *blob, size_t patch_length, buffer *spare) {
    spare->length = 0;
    return wayword_apply_patch(blob->bytes, blob->length, patch.bytes, patch_length, append, spare);
}

static void a_patch_gives_the_new_blob_or_an_error(void) {
    buffer spare = {malloc(wanted.length), 0, wanted.length};
    CHECK(applied(&old, patch.length, &spare) == WAYWORD_OK);
    CHECK(spare.length == wanted.length && memcmp(spare.bytes, wanted.bytes, wanted.length) == 0);
    FAILS(applied(&old, patch.length - 1, &spare), WAYWORD_ERROR_PATCH, "cut short");
    FAILS(applied(&wanted, patch.length, &spare), WAYWORD_ERROR_PATCH, "applied already");
    CHECK(spare.length == 0);
    spare.capacity--;
    FAILS(applied(&old, patch.length, &spare), WAYWORD_ERROR_FILE, "writing failed");
    FAILS(wayword_apply_patch(old.bytes, old.length, NULL, 0, append, &spare), WAYWORD_ERROR_ARGUMENT, "`patch` is NULL");
    free(spare.bytes);
}

int main(int argc, char **argv) {
    CHECK(argc == 4);
    old = contents(argv[1]);
    patch = contents(argv[2]);
    wanted = contents(argv[3]);
    a_patch_gives_the_new_blob_or_an_error();
    free(old.bytes);
    free(patch.bytes);
    free(wanted.bytes);
    return 0;
}
