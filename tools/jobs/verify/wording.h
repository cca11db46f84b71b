/* A verdict in sentences, the same in the text and in the JSON. */
#pragma once

#include "tools/jobs/verify/verify.h"

struct sentence {
    char text[384];
};

/* The format as a user names it: "turbo" for a turbo tape, whatever its loader is in, and "unknown"
 * for unread signal. */
const char *wording_format(const struct finding *finding);

/* The name on tape in printable ASCII; "" if there is none. */
struct sentence wording_name(const struct finding *finding);

/* Whether the addresses to show are the machine's, in the outcome, rather than the decoder's. */
bool wording_uses_machine_addresses(const struct finding *finding);

/* "A", "B" or "C"; NULL for the ideal input. */
const char *wording_board(enum tanex_board board);

/* To two significant figures. */
double wording_volts(int dbv);

/* What came of one load, as "loaded" or why not. */
struct sentence wording_outcome(const struct finding *finding);

/* The verdict's grounds, to follow "Loaded: " or "Not loaded: ". */
struct sentence wording_summary(const struct verdict *verdict);

/* What a letter such as P stands for. */
const char *wording_message(char letter);

enum { WORDING_MOST_NOTES = 8 };

struct notes {
    struct sentence items[WORDING_MOST_NOTES];
    size_t count;
};

/* What else a person should know about one load, and what may cure it. */
struct notes wording_notes(const struct verdict *verdict, const struct finding *finding);
