/* A name on tape for an input that was given none. */
#pragma once

#include "tools/jobs/master/master.h"

/* Makes as much of `own_name`, or failing that of the file's name, as `format` allows. The result
 * differs from every name already on the master, so that the machine can ask for each. */
struct record_name naming_choose(const struct format *format, const char *own_name,
                                 const char *path, bool is_basic, const struct master *master);
