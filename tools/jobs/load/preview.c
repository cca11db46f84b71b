#include "tools/jobs/load/preview.h"

#include "libtape/formats/registry.h"
#include "libtape/master/master.h"
#include "libtape/recover/decoder.h"
#include "tools/jobs/decode/describe.h"

enum { BLOCK_FRAMES = 2048, SECONDS_SEARCHED = 45 };

static const struct recovered_tape *decode_start(struct decoder *decoder,
                                                 struct audio_source *source) {
    bool is_well = decoder_begin_recording(decoder, source->rate, source->channels, NULL);
    size_t count = BLOCK_FRAMES;
    for (size_t fed = 0; is_well && count > 0 && fed / source->rate < SECONDS_SEARCHED;
         fed += count) {
        float samples[BLOCK_FRAMES * AUDIO_MAX_CHANNELS];
        is_well = audio_source_read(source, samples, BLOCK_FRAMES, &count, NULL) &&
                  decoder_feed(decoder, samples, count, NULL);
    }
    return is_well && decoder_end_recording(decoder, NULL) ? decoder_finish(decoder, NULL) : NULL;
}

static bool write_first_file(const struct recovered_tape *tape, bool is_live, struct bytes *text) {
    for (size_t i = 0; i < tape->file_count; i++) {
        const struct recovered_file *file = &tape->files[i];
        if (!file->has_address || file->format->via)
            continue;
        const struct format *loaded = registry_loaded_by(&file->record);
        struct tape_entry entry = {.format = loaded ? loaded : file->format,
                                   .via = file->format,
                                   .record = {.name = file->record.name},
                                   .timing.leader_seconds = file->takes[0].place.seconds};
        bytes_printf(text, "The first file is %s, and starts at %s.\n", entry.format->name,
                     describe_time(entry.timing.leader_seconds).text);
        master_explain(&(struct master){.entries = &entry, .count = 1}, is_live, text);
        return true;
    }
    return false;
}

void preview_write(struct audio_source *source, bool is_live, struct bytes *text) {
    struct decoder *decoder =
        source ? decoder_new(&(struct decoder_options){.keep_loaders = true}, NULL) : NULL;
    const struct recovered_tape *tape = decoder ? decode_start(decoder, source) : NULL;
    if (!tape || !write_first_file(tape, is_live, text))
        bytes_printf(
            text,
            "To load it, type one of these and Return while the steady tone plays:\n"
            "  G50 for LOADC0; C or F, and then F,NAME for XBUG; CHAIN \"\" on a BBC Micro.\n");
    if (decoder)
        decoder_free(decoder);
}
