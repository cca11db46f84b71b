/* The data that page.js draws. It is no interface for scripts: it changes with the page. */
#pragma once

#include <cJSON.h>

#include "tools/cli/decode/save.h"
#include "tools/web/report/waveforms.h"

/* NULL when memory runs out. */
cJSON *report_data(const struct scan *scan, const struct saved_file *saved,
                   const struct waveforms *waveforms);
