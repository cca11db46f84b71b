/* Turns the files and folders that a user names into a list of recordings. */
#pragma once

#include "libtape/base/error.h"

#include <stddef.h>

enum { MOST_RECORDINGS = 1000 };

struct recording_list {
    char **paths;
    size_t count, capacity;
    bool has_folder;
};

/* A folder stands for the recordings in it and in its subfolders, in order of name, with "side 2"
 * before "side 10". Any other name stands for itself. Free the list even if this fails. */
bool recording_list_make(struct recording_list *list, const char *const *names, size_t count,
                         struct tape_error *error);

void recording_list_free(struct recording_list *list);
