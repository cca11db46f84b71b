/* What a recovered file's bytes mean, for the viewer: a BASIC listing or a disassembly. */
#pragma once

#include "libtape/recover/recovered.h"
#include "tools/jobs/json_builder.h"

/* Gives a Microtan program's `entry` its `lines`, as rows of [offset, size, text], and gives each
 * of its `candidates` a `meaning`: its line as it would read with that value. Returns whether the
 * file had to be disassembled, which is slow, and is done only with `may_disassemble`. */
bool source_add(struct json_builder *json, cJSON *entry, const struct recovered_file *file,
                bool may_disassemble);
