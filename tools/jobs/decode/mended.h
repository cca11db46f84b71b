/* What came of mend_file, and undoing it. */
#pragma once

#include "libtape/recover/mend.h"
#include "tools/jobs/remarks.h"

/* A warning for each weakness of the mend, and last a note of whether the check passes. `number`
 * is the file's, from 1. */
void mended_explain(size_t number, const struct recovered_file *file,
                    const struct mend_outcome *outcome, const struct remarks *remarks);

/* Call before each mend_file. The first call keeps what mending changes in the empty `backup`, and
 * each later one puts the file back as it was then. False if memory runs out. */
bool mended_start_afresh(struct recovered_file *file, struct bytes *backup);
