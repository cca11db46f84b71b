/* Judges a recording by loading it into the emulated Microtan, record by record.
 *
 *     struct verify_request request = {.tape = decoder_finish(decoder, error), .open = reopen,
 *                                      .firmware = &firmware};
 *     struct verdict *verdict = verify_tape(&request, error);
 *     if (verdict != NULL) {
 *         verdict_write(verdict, &text);
 *         good = verdict_loaded(verdict);
 *         verdict_free(verdict);
 *     }
 */
#pragma once

#include "tools/jobs/verify/margins.h"

struct cJSON;

/* After the first three, zero means the default. */
struct verify_request {
    const struct recovered_tape *tape; /* the decoder's reading, made with `keep_loaders` */
    /* The recording from its start. It is asked for a few times, and closed each time. */
    struct audio_source *(*open)(void *context, struct tape_error *error);
    const struct firmware *firmware;

    void (*progress)(void *context, double done, double total);
    void *context; /* for both functions */
    const struct parallel *parallel;

    const char *tape_name;          /* for messages */
    const struct program *expected; /* programs that the tape must deliver, byte for byte */
    size_t expected_count;
    const char *expected_name; /* what to call them; "the input" by default */
    uint32_t clock_hz;         /* by default, what suits each record */
    size_t ram_size;           /* 47 KiB by default */
    unsigned channel;          /* from 1; by default the first, unless another is much louder */
    enum tanex_board board;
    double volts;    /* at full scale; USUAL_VOLTS by default */
    bool margins;    /* also find the speeds and levels at which it still loads */
    bool try_boards; /* if it loads, also try it on each board at USUAL_VOLTS */
};

/* One load, and what came of it. */
struct finding {
    struct load_plan plan;
    struct outcome outcome;
    size_t expected_bytes; /* how many of its bytes belong to an expected program */
};

struct verdict {
    struct verify_request request;
    struct cue_sheet sheet;
    unsigned channel; /* the one that was played, from 0 */

    struct finding *findings; /* in order of time */
    size_t count, capacity;
    struct delivery *deliveries; /* one for each expected program */
    struct margins margins;
    bool boards_were_tried, fails_on[TANEX_BOARD_END];
};

/* Whatever the request points to must outlast the verdict. NULL if the recording cannot be read.
 * A tape that does not load is not an error: it has a verdict. */
struct verdict *verify_tape(const struct verify_request *request, struct tape_error *error);
void verdict_free(struct verdict *verdict);

/* Whether there was a record, every one loaded, and each expected program arrived. */
bool verdict_loaded(const struct verdict *verdict);

/* Whether the machine was run for this one. */
bool finding_was_tried(const struct finding *finding);

/* Whether it counts against the tape. A data file, which has no load to try, does not. */
bool finding_failed(const struct finding *finding);

/* The routines that speak for the whole tape: built-in ones if any ran, or else the first. */
struct routines verdict_routines(const struct verdict *verdict);

/* The first expected program that did not arrive whole; NULL if all did. */
const struct delivery *verdict_undelivered(const struct verdict *verdict);

/* Appends lines for a person: each record's outcome, the verdict and which routines ran. Names from
 * the tape are escaped, and those from the request are as they were given. */
void verdict_write(const struct verdict *verdict, struct bytes *text);

/* The same as JSON, which the caller deletes. NULL if memory ran out. */
struct cJSON *verdict_json(const struct verdict *verdict);
