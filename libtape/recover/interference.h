/* A soft byte's costs assume steady hiss. Clicks, bursts, speech and music can change a bit and
 * leave it looking clear, so this casts doubt on the frames that show signs of them. */
#pragma once

#include "libtape/recover/layout.h"

void suspect_spoilt_frames(struct layout *layout);
