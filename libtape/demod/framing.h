/* What lies between the bytes. A machine only waits for a start bit, so writers differ in how much
 * tone they leave. *Strict* framing expects the format's own amount, which helps to place frames in
 * noise. *Loose* framing expects the fewest stop bits that will do, and then any length of tone. */
#pragma once

#include "libtape/demod/segment.h"
#include "libtape/formats/format.h"

/* Tone that is shorter than this is a gap between bytes, and no pause or leader. */
enum { LONGEST_GAP_CHIPS = 170 };

struct format_list {
    const struct format *const *items;
    size_t count;
};

/* A probe stands for any unknown format with its framing. It has no header to bear it out. */
static inline bool format_is_probe(const struct format *format) {
    return !format_is_stream(format) && format->layout.longest_header == 0;
}

struct frame framing_loose(const struct format *format);

/* Whether their frames differ at most in what follows the data bits. */
bool framing_has_same_data(const struct format *a, const struct format *b);

/* Whether their frames differ at most in what follows the parity bit. */
bool framing_has_same_bits(const struct format *a, const struct format *b);

/* Whether the two formats read alike with loose framing. */
bool framing_is_shared(const struct format *a, const struct format *b);

/* Whether too many of the frames are spaced otherwise than the format's own writer spaces them. */
bool framing_is_foreign(const struct segments *segments, const struct format *format);

/* Gives each frame the tone that follows it, up to the format's own length. */
void framing_restore_tails(struct segments *segments, const struct format *format);

/* Of the formats that share the framing of `read_as`, the one that best fits the header, pause and
 * spacing of the frames from segment `first` on. `previous` may be NULL. */
const struct format *framing_choose_format(const struct segments *segments, int first,
                                           const struct format_list *formats,
                                           const struct format *read_as,
                                           const struct format *previous);
