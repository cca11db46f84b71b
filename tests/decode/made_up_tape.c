#include "tests/decode/made_up_tape.h"

#include <string.h>

#include "libtape/formats/microtan/microtan.h"

void made_up_tape(struct made_up_tape *made, const char *name) {
    static const char *const paths[] = {"first.wav", "second.wav"};
    const struct recovered_recording recording = {
        .seconds = 60, .rate = 44100, .channels = 1, .levels = {{.peak = 0.5F}, {.peak = 0.5F}}};
    const struct recovered_take take = {.place.seconds = 10,
                                        .end_seconds = 20,
                                        .quality = {.speed = 1, .level_db = -6, .snr_db = 35}};
    *made = (struct made_up_tape){
        .scan = {.tape = &made->tape, .paths = paths, .count = 1},
        .tape = {&made->file, 1, made->recordings, 1},
        .recordings = {recording, recording},
        .file = {.format = &format_xbug_fast,
                 .record = {.start = 0x400, .data = made->data, .size = MADE_UP_SIZE},
                 .has_address = true,
                 .bytes = made->bytes,
                 .takes = made->takes,
                 .take_count = 1},
        .takes = {take, take, take},
    };
    made->file.record.name.length = strlen(name);
    memcpy(made->file.record.name.bytes, name, made->file.record.name.length);
    for (size_t i = 0; i < MADE_UP_SIZE; i++) {
        made->data[i] = (uint8_t)i;
        made->bytes[i].place.seconds = 11 + (float)i / 10;
    }
}

void made_up_damage(struct made_up_tape *made, size_t first, size_t last) {
    made->doubtful = (struct byte_range){first, last};
    made->file.status = RECOVERED_DAMAGED;
    made->file.doubtful = &made->doubtful;
    made->file.doubtful_count = 1;
}
