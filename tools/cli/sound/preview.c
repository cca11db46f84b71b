#include "tools/cli/sound/preview.h"

#include "libtape/audio/recording.h"
#include "libtape/formats/turbo/turbo.h"
#include "libtape/recover/decoder.h"
#include "tools/cli/encode/instructions.h"
#include "tools/cli/progress.h"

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

static bool print_first_file(FILE *out, const struct recovered_tape *tape, bool is_live) {
    for (size_t i = 0; i < tape->file_count; i++) {
        const struct recovered_file *file = &tape->files[i];
        if (!file->has_address || file->format->listener)
            continue;
        struct master_entry entry = {.format = turbo_is_loader(&file->record) ? &format_turbo
                                                                              : file->format,
                                     .record = {.name = file->record.name},
                                     .leader_seconds = file->takes[0].place.seconds};
        fprintf(out, "The first file is %s, and starts at %s.\n", entry.format->name,
                cli_duration(entry.leader_seconds).text);
        instructions_print_steps(
            out, &(struct master){.entries = &entry, .count = 1, .via = file->format}, is_live);
        return true;
    }
    return false;
}

void preview_print(FILE *out, const char *path, bool is_live) {
    struct audio_source *source = path ? recording_open(path, NULL) : NULL;
    struct decoder *decoder =
        source ? decoder_new(&(struct decoder_options){.keep_loaders = true}, NULL) : NULL;
    const struct recovered_tape *tape = decoder ? decode_start(decoder, source) : NULL;
    if (!tape || !print_first_file(out, tape, is_live))
        fputs("To load it, type one of these and Return while the steady tone plays:\n"
              "  G50 for LOADC0; C or F, and then F,NAME for XBUG; CHAIN \"\" on a BBC Micro.\n",
              out);
    fflush(out);
    if (decoder)
        decoder_free(decoder);
    audio_source_close(source);
}
