/* Where Asyncify keeps the locals of a call that is paused. */
#include "tools/web/bridge/call.h"

/* Arrays stay on C's own stack, so a frame takes only tens of bytes here. */
static uint8_t frames[64 << 10];

/* The layout is Asyncify's. */
static struct { uint8_t *next, *end; } pause_data = {frames, frames + sizeof frames};

WEB_EXPORT(pause_data) void *web_pause_data(void) {
    return &pause_data;
}
