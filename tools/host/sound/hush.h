/* Keeps the sound libraries off standard error. While they probe for devices, ALSA, JACK and
 * PortAudio print a hundred lines about ones that were never there. */
#pragma once

/* Discards standard error until hush_end is given the result. */
int hush_begin(void);
void hush_end(int saved);

/* Stops the messages that ALSA prints later, while a stream runs. */
void hush_alsa(void);
