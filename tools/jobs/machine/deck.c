#include "tools/jobs/machine/deck.h"

/* Twice the voltage: channels that are alike must not take turns. */
static const double MUCH_LOUDER = 4;

static void follow_loudest(struct deck *deck, const float *frames, size_t count) {
    const uint32_t channels = deck->source->channels;
    for (uint32_t channel = 0; channel < channels; channel++)
        for (size_t i = 0; i < count; i++)
            deck->energy[channel] +=
                frames[i * channels + channel] * frames[i * channels + channel];
    for (uint32_t channel = 0; channel < channels; channel++)
        if (deck->energy[channel] > MUCH_LOUDER * deck->energy[deck->channel])
            deck->channel = channel;
}

static size_t read_samples(void *context, float *samples, size_t capacity) {
    struct deck *deck = context;
    const uint32_t channels = deck->source->channels;
    float frames[CASSETTE_BLOCK * AUDIO_MAX_CHANNELS];
    size_t count = 0;
    if (deck->ended)
        return 0;
    deck->failed = !audio_source_read(deck->source, frames, capacity, &count, &deck->error);
    deck->ended = deck->failed || count < capacity;
    if (deck->failed)
        return 0;
    if (channels > 1 && deck->options.channel == 0)
        follow_loudest(deck, frames, count);
    const float gain = (float)deck->options.gain;
    for (size_t i = 0; i < count; i++)
        samples[i] = gain * frames[i * channels + deck->channel];
    return count;
}

bool deck_wind(struct audio_source *source, const char *name, double seconds,
               struct tape_error *error) {
    float frames[CASSETTE_BLOCK * AUDIO_MAX_CHANNELS];
    size_t count = 0;
    for (uint64_t left = (uint64_t)(seconds * source->rate); left > 0; left -= count) {
        const size_t wanted = left < CASSETTE_BLOCK ? (size_t)left : CASSETTE_BLOCK;
        if (!audio_source_read(source, frames, wanted, &count, error))
            return false;
        if (count < wanted)
            return tape_fail(error, "%s: it lasts only %.1f s; wind it less", name,
                             seconds - (double)(left - count) / source->rate);
    }
    return true;
}

void deck_insert(struct deck *deck, struct machine *machine, struct audio_source *source,
                 const struct deck_options *options) {
    *deck = (struct deck){.source = source};
    if (options)
        deck->options = *options;
    if (deck->options.speed == 0)
        deck->options.speed = 1;
    if (deck->options.gain == 0)
        deck->options.gain = 1;
    if (deck->options.channel > 0 && deck->options.channel <= source->channels)
        deck->channel = deck->options.channel - 1;
    const struct cassette_signal signal = {source->rate * deck->options.speed, read_samples, deck};
    machine_insert_tape(machine, &signal);
}

bool deck_check(const struct deck *deck, struct tape_error *error) {
    return !deck->failed || tape_fail(error, "%s", deck->error.message);
}
