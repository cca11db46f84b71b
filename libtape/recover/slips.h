/* After lost or repeated samples, frames can be read out of step and still look clean. Each of
 * these casts doubt on the frames that one kind of slip may have reached. */
#pragma once

#include "libtape/recover/layout.h"

/* The demodulator lets each frame start a little early or late, so it can spread a slip of a bit or
 * so over several frames, and no one gap shows it. */
void suspect_spread_slip(struct layout *layout, size_t last);

/* The same can follow a loss. Falling into step then looks like a brief idle time. */
void suspect_false_restart(struct layout *layout, size_t first);

/* Frames that are out of step look clean for as long as the data happens to have a 0 where their
 * start bit is and ones where their stop bits are: all through a run of one byte, for example. So
 * from frame `i` on, each is suspect until no other step would fit them all. With uneven gaps the
 * step can change with every frame, so the first two are suspect whatever they hold. */
void suspect_out_of_step(struct layout *layout, size_t i, int step);

/* Those that no gap shows: at a spoilt frame, and at the start of a stream. */
void suspect_unseen_slips(struct layout *layout);

/* As in struct slot. */
bool may_hide_slip(const struct layout *layout, size_t i);
