/* Records from a device without ever waiting for the disk or the decoder.
 *
 *     device -> listener thread -> ring in memory -> saver thread -> file -> capture_read
 *
 * The caller reads back from the file, so it may fall any distance behind.
 */
#pragma once

#include "tools/host/sound/capture_file.h"
#include "tools/host/sound/stream.h"

struct capture;

/* Records until `frame_limit`, capture_stop or a failure. The stream and the file belong to the
 * threads until capture_finish. */
struct capture *capture_start(struct sound_stream *stream, struct capture_file *file,
                              uint64_t frame_limit, struct tape_error *error);

/* Waits for more frames and returns how many it gave. 0 means that recording has ended and all
 * that was saved has been read. */
size_t capture_read(struct capture *capture, float samples[CAPTURE_BLOCK_SAMPLES]);

/* Stops listening. What has been heard is still saved, and can still be read. */
void capture_stop(struct capture *capture);

/* Stops, waits for the threads and frees the capture. Fails if the device or the disk did. */
bool capture_finish(struct capture *capture, struct tape_error *error);
