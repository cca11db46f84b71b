/* The link over the page's serial port. tools/web/workers/serial.js is the other half. */
#pragma once

#include "tools/jobs/serial/link.h"
#include "tools/web/bridge/call.h"

/* The one link, ready for a new job, but still at the last one's rate. Its notes and progress are
 * reported at once, as { remark: { kind, text } } and { done, total }. */
struct link *port_link(void);

/* These are reported in the same way, as they would be lost with the result of a job that fails. */
extern const struct remarks port_remarks;

/* Reports what the machine has sent, as { shown }. It suits struct keying. */
void port_show(void *context, uint8_t byte);

/* Reports the link's settings in words, as { line }. */
void port_report_line(void);
