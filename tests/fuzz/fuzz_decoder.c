/* The whole receiver. Chance would never make a tape, so an input is a script for one: a byte for
 * the rate and the format, and then steps of an action and an amount, each of which adds tone,
 * frames, a record or plain samples, wears what is there, or hands it to the decoder. */
#include "libtape/base/array.h"
#include "libtape/formats/registry.h"
#include "tests/fuzz/fuzz.h"
#include "tests/receiver/trial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_SECONDS 6.0

enum { MOST_STEPS = 32, MOST_DATA = 300, MOST_HARMS = 4 };

enum action {
    ADD_TONE,
    ADD_SILENCE,
    ADD_FRAMES,
    ADD_RECORD,
    ADD_SAMPLES,
    ADD_FLOATS,
    SET_FORMAT,
    SET_SPEED,
    DO_HARM,
    HAND_OVER,
    ACTION_COUNT,
};

struct script {
    const uint8_t *next, *end;
    struct trial *trial;
    struct format format;
    double speed, seconds_used;
    unsigned harms_done;
    struct sound sound;
};

static uint8_t take_byte(struct script *script) {
    return script->next < script->end ? *script->next++ : 0;
}

/* Of `wanted` bytes, those that the input still has. */
static size_t take_bytes(struct script *script, size_t wanted, const uint8_t **bytes) {
    size_t left = (size_t)(script->end - script->next);
    size_t count = wanted < left ? wanted : left;
    *bytes = script->next;
    script->next += count;
    return count;
}

static void set_format(struct script *script, size_t number) {
    static const char *const names[] = {"xbug-fast", "bbc-1200",     "loadc0",      "xbug-cuts",
                                        "bbc-300",   "raw-1200-8N1", "raw-300-7E2", "xbug-fast"};
    if (!registry_find(names[number % ARRAY_COUNT(names)], &script->format, NULL))
        abort();
}

/* Frees the piece. It becomes the part of the sound that harms aim at. */
static void add_sound(struct script *script, struct sound piece) {
    sound_remove(&piece, MOST_SECONDS - script->seconds_used, INFINITY);
    script->seconds_used += sound_seconds(&piece);
    struct sound *sound = &script->sound;
    double at = sound_seconds(sound);
    sound_insert(sound, INFINITY, piece);
    sound->header_at = sound->data_at = at;
    sound->data_end = sound_seconds(sound);
    sound->byte_seconds = 0.01;
}

static void add_pulses(struct script *script, struct pulses *pulses) {
    struct deck deck = {.rate = script->sound.rate, .speed = script->speed};
    while (pulses->count > 0 && pulses_seconds(pulses) / script->speed > MOST_SECONDS)
        pulses->count /= 2;
    add_sound(script, deck_play_pulses(&deck, pulses, &script->trial->random));
    pulses_free(pulses);
}

/* A right header and check, around data that the input gives, or as much of it as it has. */
static void write_record(struct script *script, size_t size, struct pulses *pulses) {
    uint8_t data[MOST_DATA] = {0};
    struct record record = {{"GAME  .A", 8}, .data = data, .size = size < 255 ? size : MOST_DATA};
    record.name.bytes[0] = take_byte(script);
    record.start = (uint32_t)take_byte(script) << 8;
    const uint8_t *given = NULL;
    size_t count = take_bytes(script, size % 16, &given);
    memcpy(data, given, count);
    (void)format_write(&script->format, &record, &(struct tape_timing){0.3, 0.1}, pulses, NULL);
}

static void add_samples(struct script *script, size_t wanted, bool are_floats) {
    const uint8_t *bytes = NULL;
    size_t count = take_bytes(script, wanted, &bytes) / (are_floats ? sizeof(float) : 1);
    /* Repeated, so that a few bytes can make a tone. */
    struct sound piece = sound_silence(script->sound.rate, count > 0 ? 0.3 : 0);
    for (size_t i = 0; count > 0 && i < piece.count; i++)
        if (are_floats)
            memcpy(&piece.samples[i], bytes + i % count * sizeof(float), sizeof(float));
        else
            piece.samples[i] = (float)(bytes[i % count] - 128) / 100;
    add_sound(script, piece);
}

static void do_harm(struct script *script, uint8_t choice) {
    static const struct {
        harm *apply;
        double least, most;
    } harms[] = {
        {harm_hiss, 30, -5},  {harm_hole, 0, 60},       {harm_splice, 0, 10},
        {harm_clicks, 0, 50}, {harm_thin, 100, 4000},   {harm_level_step, -40, 40},
        {harm_cut_end, 0, 1}, {harm_lost_header, 0, 1}, {harm_dispersion, 300, 3000},
        {harm_flip, 0, 1},    {harm_echo, 0, 0.5},      {harm_pause, 0, 1},
    };
    size_t which = choice % ARRAY_COUNT(harms);
    double amount = harms[which].least +
                    (harms[which].most - harms[which].least) * take_byte(script) / UINT8_MAX;
    if (script->sound.count > 0 && script->harms_done++ < MOST_HARMS)
        harms[which].apply(&script->sound, amount, &script->trial->random);
}

/* Bit 0 adds a second channel, with a hole. Bit 1 keeps the sound, for a second take. */
static void hand_over(struct script *script, uint8_t how) {
    struct sound channels[2] = {sound_copy(&script->sound)};
    if ((how & 1) != 0) {
        channels[1] = sound_copy(&script->sound);
        harm_hole(&channels[1], how >> 2, &script->trial->random);
    }
    trial_record_channels(script->trial, channels, 1U + (how & 1U));
    if ((how & 2) != 0)
        script->seconds_used += sound_seconds(&script->sound);
    else
        sound_remove(&script->sound, 0, INFINITY);
}

static void do_step(struct script *script, enum action action, uint8_t amount) {
    struct pulses pulses = {0};
    const uint8_t *bytes = NULL;
    if (action == ADD_TONE) {
        pulses_add(&pulses, script->format.frame.short_seconds, amount * 17U);
    } else if (action == ADD_SILENCE) {
        pulses_add_silence(&pulses, amount / 100.0);
    } else if (action == ADD_FRAMES) {
        size_t count = take_bytes(script, amount, &bytes);
        frame_write(&script->format.frame, bytes, count, &pulses);
    } else if (action == ADD_RECORD) {
        write_record(script, amount, &pulses);
    } else if (action == ADD_SAMPLES || action == ADD_FLOATS) {
        add_samples(script, amount, action == ADD_FLOATS);
    } else if (action == SET_FORMAT) {
        set_format(script, amount);
    } else if (action == SET_SPEED) {
        script->speed = 0.4 + amount / 128.0;
    } else if (action == DO_HARM) {
        do_harm(script, amount);
    } else if (script->trial->recording_count + 1 < TRIAL_MOST_RECORDINGS) {
        hand_over(script, amount);
    }
    if (pulses.count > 0)
        add_pulses(script, &pulses);
}

static void check_file(void *context, const struct recovered_file *file) {
    (void)context;
    const char *fault = judge_form(file);
    if (fault != NULL) {
        print_error("a file is malformed: %s\n", fault);
        abort();
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const double rates[] = {8000, 11025, 4000, 22050};
    struct script script = {data, data + size, trial_new(1), .speed = 1};
    uint8_t settings = take_byte(&script);
    set_format(&script, settings);
    script.sound = sound_silence(rates[settings >> 3 & 3], 0);

    struct format chosen = script.format;
    script.trial->options = (struct decoder_options){
        .format = format_is_stream(&chosen) || (settings & 0x20) != 0 ? &chosen : NULL,
        .keep_trace = (settings & 0x40) != 0,
        .on_file = (settings & 0x80) != 0 ? check_file : NULL,
    };
    for (int step = 0; step < MOST_STEPS && script.next < script.end; step++) {
        enum action action = take_byte(&script) % ACTION_COUNT;
        uint8_t amount = take_byte(&script);
        if (script.seconds_used < MOST_SECONDS)
            do_step(&script, action, amount);
    }
    trial_record(script.trial, script.sound);
    trial_decode(script.trial);
    for (size_t i = 0; i < script.trial->tape->file_count; i++)
        check_file(NULL, &script.trial->tape->files[i]);
    trial_free(script.trial);
    return 0;
}
