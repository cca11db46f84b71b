#include "tests/receiver/mixture.h"

#include "libtape/base/array.h"

#include <math.h>
#include <string.h>

/* The tapes are as short as the machine's routines allow: XBUG needs 1.3 s of leader. */
#define RATE 16000
#define LEADER_SECONDS 0.7
#define XBUG_LEADER_SECONDS 1.7
#define TRAILER_SECONDS 0.15
#define SILENCE_SECONDS 0.1

/* Each kind of wear comes to one tape in so many, which makes about three to a tape. */
enum { ONE_IN = 14 };

struct draw {
    struct support_random *random;
    struct bytes *story;
};

static bool one_in(const struct draw *draw, uint32_t count) {
    return support_random_below(draw->random, count) == 0;
}

static double amount(const struct draw *draw, const char *name, double mild, double severe) {
    double value = mild + (severe - mild) * support_random_uniform(draw->random, 0, 1);
    bytes_printf(draw->story, " %s=%.3g", name, value);
    return value;
}

static double perhaps(const struct draw *draw, const char *name, double mild, double severe) {
    return one_in(draw, ONE_IN) ? amount(draw, name, mild, severe) : 0;
}

/* Pieces of code, text, tables and unused memory. */
static void write_program(struct original *original, struct support_random *random) {
    static const uint8_t opcodes[] = {0xA9, 0x8D, 0xAD, 0x85, 0xA5, 0x20, 0xD0, 0xF0,
                                      0x4C, 0x60, 0xE8, 0xC8, 0xC9, 0xA2, 0xA0, 0x91};
    static const uint8_t fillers[] = {0x00, 0x00, 0x20, 0xFF};
    static const char text[] = "PRESS SPACE TO START\rSCORE 000000  LIVES 3\rGAME OVER\r";
    for (size_t at = 0; at < original->size;) {
        uint32_t kind = support_random_below(random, 5);
        uint32_t seed = support_random_below(random, 256);
        for (size_t end = at + 4 + support_random_below(random, 24);
             at < end && at < original->size; at++) {
            uint8_t any = (uint8_t)support_random_next(random);
            uint8_t code = at % 3 == 0 ? opcodes[any % 16] : at % 3 == 1 ? any : any % 8;
            const uint8_t kinds[] = {code, code, (uint8_t)text[(seed + at) % strlen(text)], any,
                                     fillers[seed % 4]};
            original->data[at] = kinds[kind];
        }
    }
}

/* After each frame, `least_idle` to `most_idle` more short half-cycles. */
struct writer {
    struct frame frame;
    uint32_t least_idle, most_idle;
};

static struct writer draw_writer(const struct draw *draw, const struct format *format) {
    struct writer writer = {format->frame};
    if (one_in(draw, 4)) {
        uint32_t bit = format->frame.bits[1].shorts;
        writer.frame.stop_bits = format->routines != NULL ? 2 : 1;
        writer.frame.extra_shorts = 0;
        writer.least_idle = writer.most_idle =
            bit * (uint32_t)amount(draw, "spare-stop-bits", 0, 3);
        if (one_in(draw, 2))
            writer.most_idle += (uint32_t)amount(draw, "uneven-gaps", 2, 66);
    }
    return writer;
}

static void write_bytes(const struct writer *writer, const uint8_t *bytes, size_t count,
                        struct pulses *pulses, struct support_random *random) {
    for (size_t i = 0; i < count; i++) {
        frame_write(&writer->frame, bytes + i, 1, pulses);
        pulses_add(pulses, writer->frame.short_seconds,
                   writer->least_idle +
                       support_random_below(random, writer->most_idle - writer->least_idle + 1));
    }
}

/* A tape, and the shares of its length at which its header and data lie. */
struct tape {
    struct pulses pulses;
    double header_at, data_at, data_end;
};

static struct tape write_tape(const struct draw *draw, const struct original *original) {
    const struct format *format = &original->format;
    struct writer writer = draw_writer(draw, format);
    struct record record = original_record(original);
    struct bytes block = {0};
    size_t header_size = format_block_bytes(format, &record, 0, &block);
    size_t check_at = header_size + original->size;

    struct tape tape = {.pulses.next_is_low = one_in(draw, 2)};
    struct pulses *pulses = &tape.pulses;
    bool is_xbug = format->routines != NULL && format->routines->are_in_rom;
    pulses_add_tone(pulses, writer.frame.short_seconds,
                    is_xbug ? XBUG_LEADER_SECONDS : LEADER_SECONDS);
    double header_at = pulses_seconds(pulses);
    write_bytes(&writer, block.data, header_size, pulses, draw->random);
    pulses_add(pulses, writer.frame.short_seconds, format->layout.pause_shorts);
    double data_at = pulses_seconds(pulses);
    write_bytes(&writer, block.data + header_size, original->size, pulses, draw->random);
    double data_end = pulses_seconds(pulses);
    write_bytes(&writer, block.data + check_at, block.size - check_at, pulses, draw->random);
    pulses_add_tone(pulses, writer.frame.short_seconds, TRAILER_SECONDS);
    bytes_free(&block);
    tape.header_at = header_at / pulses_seconds(pulses);
    tape.data_at = data_at / pulses_seconds(pulses);
    tape.data_end = data_end / pulses_seconds(pulses);
    return tape;
}

static struct deck draw_deck(const struct draw *draw) {
    struct deck deck = {.rate = RATE};
    deck.speed = one_in(draw, ONE_IN) ? amount(draw, "speed", 0.7, 1.4)
                                      : support_random_uniform(draw->random, 0.95, 1.05);
    deck.treble_hz = perhaps(draw, "treble", 4000, 1400);
    deck.wow = 0.002 + perhaps(draw, "wow", 0, 0.05);
    deck.flutter = perhaps(draw, "flutter", 0, 0.035);
    deck.scrape = perhaps(draw, "scrape", 0, 0.03);
    deck.drift = perhaps(draw, "drift", -0.1, 0.1);
    deck.step = perhaps(draw, "step", -0.12, 0.12);
    return deck;
}

/* The recorder runs dry, and gives its last `amount` seconds again. */
static void repeat_buffer(struct sound *sound, double amount, struct support_random *random) {
    double at = sound_in_data(sound, support_random_uniform(random, 0.1, 0.9));
    struct sound buffer = sound_silence(sound->rate, amount);
    sound_mix(&buffer, sound, amount - at, 1);
    sound_insert(sound, at, buffer);
}

static const struct kind {
    const char *name;
    harm *apply;
    double mild, severe;
} kinds[] = {
    {"thin", harm_thin, 100, 3000},
    {"dispersion", harm_dispersion, 800, 3000},
    {"rotation", harm_rotation, -90, 90},
    {"azimuth", harm_azimuth, 5000, 2200},
    {"saturation", harm_saturation, 1, 6},
    {"lopsided", harm_lopsided, 0, 0.4},
    {"fades", harm_fades, 3, 24},
    {"level-step", harm_level_step, -15, 15},
    {"pumping", harm_pumping, 3, 12},
    {"flip", harm_flip, 0.1, 0.9},
    {"echo", harm_echo, 0.0005, 0.012},
    {"print-through", harm_print_through, -40, -18},
    {"hole", harm_hole, 0.1, 6},
    {"holes", harm_holes, 1, 4},
    {"pinholes", harm_pinholes, 1, 5},
    {"header-hole", harm_header_hole, 0.1, 2},
    {"leader-holes", harm_leader_holes, 1, 3},
    {"lost-samples", harm_splice, 0.03, 0.8},
    {"padding", harm_pause, 0.002, 0.03},
    {"repeated-buffer", repeat_buffer, 0.002, 0.02},
    {"rumble", harm_rumble, -10, 10},
    {"hum", harm_hum, -20, 12},
    {"buzz", harm_buzz, -30, -8},
    {"whistle", harm_whistle, 900, 4000},
    {"speech", harm_speech, -25, 3},
    {"music", harm_music, -25, 3},
    {"clicks", harm_clicks, 1, 6},
    {"crackle", harm_crackle, 10, 200},
    {"bursts", harm_bursts, 0.1, 1.5},
};

/* These leave a stream looking whole, so only formats with a length get them. */
static const struct kind losses[] = {
    {"splice", harm_splice, 0.8, 6},
    {"cut-end", harm_cut_end, 0.3, 1},
};

static void draw_harms(const struct draw *draw, const struct kind *table, size_t count,
                       struct sound *sound) {
    for (const struct kind *kind = table; kind < table + count; kind++)
        if (one_in(draw, ONE_IN))
            kind->apply(sound, amount(draw, kind->name, kind->mild, kind->severe), draw->random);
}

static struct sound play(const struct draw *draw, const struct tape *tape,
                         const struct original *original) {
    struct deck deck = draw_deck(draw);
    struct sound sound = deck_play_pulses(&deck, &tape->pulses, draw->random);
    double seconds = sound_seconds(&sound);
    sound.header_at = tape->header_at * seconds;
    sound.data_at = tape->data_at * seconds;
    sound.data_end = tape->data_end * seconds;
    sound.byte_seconds = (sound.data_end - sound.data_at) / (double)original->size;
    sound_insert(&sound, 0, sound_silence(sound.rate, SILENCE_SECONDS));
    sound_insert(&sound, INFINITY, sound_silence(sound.rate, SILENCE_SECONDS));
    draw_harms(draw, kinds, ARRAY_COUNT(kinds), &sound);
    if (!format_is_stream(&original->format))
        draw_harms(draw, losses, ARRAY_COUNT(losses), &sound);
    return sound;
}

/* One in eight has two channels that share half of their hiss, and one in eight has two takes. One
 * in four is near the noise limit, where a receiver is most tempted to guess. */
static void record(struct trial *trial, const struct draw *draw, const struct tape *tape) {
    const struct original *original = &trial->originals[0];
    const struct format *format = &original->format;
    struct wear wear = {.hiss_db = one_in(draw, 4) ? amount(draw, "hiss", -4, 4)
                                                   : amount(draw, "hiss", -35, -10)};
    struct sound sounds[2] = {play(draw, tape, original)};
    uint32_t way = support_random_below(draw->random, 8);
    if (way == 0) {
        bytes_printf(draw->story, " stereo");
        wear.hiss_db -= 2;
        harm_hiss(&sounds[0], wear_hiss_limit(format) - wear.hiss_db, draw->random);
        sounds[1] = sound_copy(&sounds[0]);
        wear_digitise(&wear, format, &sounds[1], draw->random);
    }
    wear_digitise(&wear, format, &sounds[0], draw->random);
    trial_record_channels(trial, sounds, way == 0 ? 2 : 1);
    if (way == 1 && !format_is_stream(format)) {
        bytes_printf(draw->story, " and again");
        struct sound again = play(draw, tape, original);
        wear_digitise(&wear, format, &again, draw->random);
        trial_record(trial, again);
    }
}

void mixture_record(struct trial *trial, struct bytes *story) {
    static const char *const formats[] = {"loadc0",    "loadc0",      "xbug-cuts",   "xbug-cuts",
                                          "xbug-fast", "xbug-fast",   "xbug-fast",   "bbc-1200",
                                          "bbc-300",   "raw-300-8E2", "raw-1200-8N1"};
    const struct draw draw = {&trial->random, story};
    const char *format = formats[support_random_below(draw.random, ARRAY_COUNT(formats))];
    struct original *original = trial_save(trial, format, 1, CONTENT_ZEROS);
    bool is_slow = original->format.frame.bits[1].shorts > 4;
    original->size = (16 + support_random_below(draw.random, 25)) * (is_slow ? 1U : 4U);
    write_program(original, draw.random);
    struct tape tape = write_tape(&draw, original);
    record(trial, &draw, &tape);
    pulses_free(&tape.pulses);
}
