/* Listens for the leader, as a person does who is cueing a tape. */
#pragma once

#include "tools/jobs/verify/reel.h"

/* When the tone of `hertz` that lasts until `end` begins, looking no further back than `earliest`.
 * A click or a brief dropout does not end it. */
double leader_start(const struct reel *reel, double hertz, double earliest, double end);
