/* Judges a recording by loading it into the emulated Microtan, record by record.
 *
 *     struct verify_request request = {.tape_path = "game.wav", .expected = &program,
 *                                      .expected_count = 1};
 *     struct verdict *verdict = verify_tape(&request, error);
 *     if (verdict != NULL) {
 *         verdict_print(verdict, stdout);
 *         good = verdict_loaded(verdict);
 *         verdict_free(verdict);
 *     }
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "libtape/base/error.h"

struct cJSON;
struct program;
struct verdict;

/* Zero means the default. */
struct verify_request {
    const char *tape_path;
    const char *tape_name;          /* for messages, if not `tape_path` */
    const char *firmware_path;      /* --firmware */
    const struct program *expected; /* programs that the tape must deliver, byte for byte */
    size_t expected_count;
    const char *expected_name; /* what to call them; "the input" by default */
    uint32_t clock_hz;         /* by default, what suits each record */
    size_t ram_size;           /* 47 KiB by default */
    unsigned channel;          /* from 1; by default the first, unless another is much louder */
    bool margins;              /* also find the speeds and levels at which it still loads */
};

/* The request's strings and programs must outlast the verdict.
 * NULL if the recording or the firmware cannot be read. A tape that does not load is not an
 * error: it has a verdict. */
struct verdict *verify_tape(const struct verify_request *request, struct tape_error *error);

/* Whether every record loaded with no message, and memory then held what it should. */
bool verdict_loaded(const struct verdict *verdict);

/* Prints each record's outcome, the verdict and which routines ran. */
void verdict_print(const struct verdict *verdict, FILE *stream);

/* The same as JSON, which the caller deletes. NULL if memory ran out. */
struct cJSON *verdict_json(const struct verdict *verdict);

void verdict_free(struct verdict *verdict);
