/* The inside of a verdict, shared by the code that reaches it and the code that shows it. */
#pragma once

#include "tools/cli/decode/scan.h"
#include "tools/jobs/verify/delivery.h"
#include "tools/jobs/verify/margins.h"
#include "tools/jobs/verify/verify.h"

/* One cue of the sheet, and what came of it. */
struct finding {
    struct load_plan plan;
    struct outcome outcome;
    size_t expected_bytes; /* how many of its bytes belong to an expected program */
};

struct verdict {
    struct verify_request request;
    struct firmware firmware;
    struct scan scan;
    struct cue_sheet sheet;
    unsigned channel; /* the one that was played, from 0 */

    struct finding *findings;    /* one for each cue */
    struct delivery *deliveries; /* one for each expected program */
    struct margins margins[POLARITY_COUNT];
};

/* Whether the machine was run for this one. */
bool finding_was_tried(const struct finding *finding);

/* The routines that speak for the whole tape: built-in ones if any ran, or else the first. */
struct routines verdict_routines(const struct verdict *verdict);

/* The first expected program that did not arrive whole; NULL if all did. */
const struct delivery *verdict_undelivered(const struct verdict *verdict);
