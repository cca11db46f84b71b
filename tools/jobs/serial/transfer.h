/* What comes before and after a transfer: the checks on what is to be sent, and the account of how
 * it went. `name` is the input's, for messages. */
#pragma once

#include "tools/jobs/remarks.h"
#include "tools/jobs/serial/send_text.h"
#include "tools/jobs/serial/session.h"

/* Makes a program ready for session_send, or refuses it. A snapshot takes over the entry point in
 * `options`. */
bool transfer_prepare(const char *name, struct program *program, struct session_options *options,
                      const struct remarks *remarks, struct tape_error *error);

/* Says how a send went, and what to do next. False if BASIC was to run, and could not be started.
 */
bool transfer_report_sent(const struct link *link, const struct program *program,
                          const struct session_options *options,
                          const struct session_report *report, const struct remarks *remarks,
                          struct tape_error *error);

void transfer_report_received(const struct link *link, const struct program *program,
                              const struct session_report *report, const struct remarks *remarks);

void transfer_warn_of_range(uint16_t first, uint16_t last, const struct remarks *remarks);

void transfer_warn_of_text(const char *name, const struct send_text_script *script,
                           const struct remarks *remarks);

/* False if a character was lost. */
bool transfer_report_typed(const char *name, const struct send_text_report *report,
                           const struct remarks *remarks, struct tape_error *error);
