/* The demodulator for bits of a cycle or two, which need a locked clock and an equaliser. It reads
 * the window, learns the equaliser, the level and the noise from what it read, and reads again. */
#pragma once

#include "libtape/demod/edges.h"
#include "libtape/demod/equaliser.h"

/* Improves the equaliser; or, unless `is_trained`, finds one from nothing. Returns whether
 * there now is one. */
bool short_bits_read(struct edges *edges, struct trellis *trellis, const struct chip_samples *chips,
                     const struct reading_task *task, bool is_trained, struct equaliser *equaliser,
                     struct segments *segments);

/* Reads the window only once, learning nothing. Returns false, and the reading is to be discarded,
 * unless the signal then proves so clean that its noise would have made no difference. */
bool short_bits_read_clean(struct edges *edges, struct trellis *trellis,
                           const struct chip_samples *chips, const struct reading_task *task,
                           const struct equaliser *equaliser, struct segments *segments);
