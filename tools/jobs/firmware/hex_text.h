/* Bare hex text, as FPGA memory files and `xxd -p` have it: pairs of digits and no addresses. */
#pragma once

#include "libtape/base/bytes.h"
#include "libtape/program/text.h"

/* Appends the bytes that `text` spells. Pairs may be run together, or parted by spaces or commas.
 * False if the text holds anything else but comments, or no byte. */
bool hex_text_parse(const struct text *text, struct bytes *out);
