/* Every part that the search for firmware meets, used or not, as `firmware list` shows it. */
#pragma once

#include "tools/jobs/firmware/firmware.h"

struct cJSON;

struct inventory_entry {
    const struct firmware_identity *identity;
    char source[FIRMWARE_PATH_SIZE];
    bool in_use;
};

struct inventory {
    struct inventory_entry *entries; /* in the order of the search */
    size_t count, capacity;
    bool failed;
};

/* `path` is as for firmware_find. After success, call inventory_free. */
bool inventory_take(struct inventory *inventory, const char *path, struct tape_error *error);
void inventory_free(struct inventory *inventory);

/* Prints a line for each part, in order of address, on standard output. */
void inventory_print(const struct inventory *inventory);
void inventory_print_line(const struct firmware_identity *identity, const char *state,
                          const char *path);

struct cJSON *inventory_json(const struct inventory *inventory);
