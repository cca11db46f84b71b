/* A recording or tape image that is played as it stands. */
#include "tools/jobs/load/preview.h"
#include "tools/web/bridge/sound.h"

enum { BLOCK_FRAMES = 1024 };

/* One channel of another source. Channels are never mixed, as those of a worn tape can cancel. */
struct side {
    struct audio_source source;
    struct audio_source *whole;
    uint32_t channel;
    float gain;
};

static bool read_side(struct audio_source *source, float *samples, size_t capacity, size_t *count,
                      struct tape_error *error) {
    const struct side *side = (struct side *)source;
    float frames[BLOCK_FRAMES * AUDIO_MAX_CHANNELS];
    *count = 0;
    for (size_t got = BLOCK_FRAMES; got == BLOCK_FRAMES && *count < capacity; *count += got) {
        const size_t wanted = capacity - *count < BLOCK_FRAMES ? capacity - *count : BLOCK_FRAMES;
        if (!audio_source_read(side->whole, frames, wanted, &got, error))
            return false;
        for (size_t i = 0; i < got; i++)
            samples[*count + i] = side->gain * frames[i * side->whole->channels + side->channel];
    }
    return true;
}

/* The `wav` of one `channel` of `item`, counted from 0. A tape image is played at `rate`. */
WEB_FUNCTION(replay_sound) {
    const struct synth_options sound = {.rate = (uint32_t)call_number("rate", 0)};
    struct audio_source *whole = call_recording(call, "item", &sound);
    if (!whole)
        return false;
    struct side side = {
        {.rate = whole->rate, .channels = 1, .frames = whole->frames, .read = read_side},
        whole,
        (uint32_t)call_number("channel", 0) % whole->channels,
        call_flag("invert") ? -1 : 1};
    const bool is_added = call_add_wav(call, "wav", &side.source);
    audio_source_close(whole);
    return is_added;
}

/* The `steps` that load the first file of `item`. */
WEB_FUNCTION(replay_steps) {
    struct audio_source *source = call_recording(call, "item", NULL);
    if (!source)
        return false;
    struct bytes text = {0};
    preview_write(source, false, &text);
    json_add_text(&call->json, call->result, "steps", text.size > 0 ? (const char *)text.data : "");
    bytes_free(&text);
    audio_source_close(source);
    return true;
}
