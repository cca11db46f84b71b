/* The serial ports that the computer has, by names that a person can recognise. */
#pragma once

#include <stddef.h>

#include "libtape/base/error.h"

enum { PORT_LIST_CAPACITY = 128 };

struct port_entry {
    char path[256];
    const char *kind;      /* "usb", "bluetooth" or "built-in" */
    char description[256]; /* for USB: the maker, the product, its ids and its serial number */
};

struct port_list {
    size_t count;
    struct port_entry entries[PORT_LIST_CAPACITY];
};

/* USB adapters come first, then the rest, each in order of name. */
bool port_list_read(struct port_list *list, struct tape_error *error);
