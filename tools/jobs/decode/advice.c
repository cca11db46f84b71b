#include "tools/jobs/decode/advice.h"

#include <assert.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

static const double silent_peak = 1e-4, full_peak = 0.98, clipped_share = 0.01, square_share = 0.75;
static const double quiet_db = -30, noisy_db = 10, dull_db = -6, better_channel_db = 6;
static const double speed_tolerance = 0.03, unsteady_wow = 0.01;

/* The takes on one channel of a recording. */
struct hearing {
    size_t takes;
    struct signal_quality longest; /* stands for them all: a mean would mix two machines' speeds */
    double longest_seconds;
};

struct findings {
    const struct recovered_recording *recording;
    struct hearing channels[RECOVERED_MOST_CHANNELS];
    unsigned best; /* the channel that was heard best, or failing that the loudest */
    bool has_damage, has_header, lacks_header;
};

__attribute__((format(printf, 3, 4))) static void advise(struct advice *advice, const char *kind,
                                                         const char *format, ...) {
    assert(advice->count < ADVICE_MOST_ITEMS);
    struct advice_item *item = &advice->items[advice->count++];
    item->kind = kind;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(item->text, sizeof item->text, format, arguments);
    va_end(arguments);
}

static void add_take(struct hearing *hearing, const struct recovered_take *take) {
    /* Of a turbo take only the speed is measured, so any other take tells more. */
    const double seconds =
        isnan(take->quality.snr_db) ? 0 : take->end_seconds - take->place.seconds;
    if (hearing->takes++ == 0 || seconds > hearing->longest_seconds) {
        hearing->longest = take->quality;
        hearing->longest_seconds = seconds;
    }
}

static bool is_better(const struct findings *findings, unsigned channel, unsigned other) {
    const struct hearing *a = &findings->channels[channel];
    const struct hearing *b = &findings->channels[other];
    if (a->takes == 0 && b->takes == 0)
        return findings->recording->levels[channel].peak > findings->recording->levels[other].peak;
    return b->takes == 0 || (a->takes > 0 && a->longest.snr_db > b->longest.snr_db);
}

static struct findings gather(const struct recovered_tape *tape, size_t recording) {
    struct findings findings = {.recording = &tape->recordings[recording]};
    for (size_t i = 0; i < tape->file_count; i++) {
        const struct recovered_file *file = &tape->files[i];
        for (size_t j = 0; j < file->take_count; j++) {
            const struct recovered_take *take = &file->takes[j];
            if (take->place.recording != recording)
                continue;
            add_take(&findings.channels[take->place.channel], take);
            findings.has_damage |= file->status == RECOVERED_DAMAGED;
            findings.has_header |= file->has_address;
            findings.lacks_header |= !file->has_address && file->address_is_doubtful;
        }
    }
    for (unsigned channel = 1; channel < findings.recording->channels; channel++)
        if (is_better(&findings, channel, findings.best))
            findings.best = channel;
    return findings;
}

static void advise_on_level(struct advice *advice, const struct findings *findings) {
    const struct channel_levels *levels = &findings->recording->levels[findings->best];
    const struct hearing *hearing = &findings->channels[findings->best];
    const bool is_measured = hearing->takes > 0 && !isnan(hearing->longest.level_db);
    const double level_db = is_measured ? hearing->longest.level_db : 20 * log10f(levels->peak);

    const bool is_clean_square_wave =
        levels->clipped_share > square_share && levels->peak < full_peak && !findings->has_damage;
    if (levels->clipped_share > clipped_share && !is_clean_square_wave)
        advise(advice, "clipped",
               "The recording is clipped: %.0f%% of its samples are flat at the peak. Turn down "
               "the deck or the input level.",
               100 * levels->clipped_share);
    else if (level_db < quiet_db)
        advise(advice, "quiet",
               "The recording is too quiet, at %.0f dB. Turn up the deck or the input level until "
               "the tones reach about -10 dB.",
               level_db);
}

static void advise_on_speed(struct advice *advice, const struct signal_quality *quality) {
    const double speed = quality->speed;
    if (fabs(speed - 2) < 0.2)
        advise(advice, "fast",
               "The tape runs at double speed (%.2f times): it comes from a 1.5 MHz machine or a "
               "high-speed copy. --remaster writes it at the standard speed.",
               speed);
    else if (fabs(speed - 1) > speed_tolerance)
        advise(advice, speed < 1 ? "slow" : "fast",
               "The tape runs %.0f%% %s. If other tapes do too, check the deck's belt and speed; "
               "--remaster writes it at the standard speed.",
               100 * fabs(speed - 1), speed < 1 ? "slow" : "fast");

    if (quality->wow > unsteady_wow)
        advise(advice, "unsteady",
               "The speed wavers by %.1f%%. Clean the capstan and pinch roller, and wind the tape "
               "to its end and back.",
               100 * quality->wow);
}

static void advise_on_sound(struct advice *advice, const struct signal_quality *quality) {
    if (quality->tilt_db < dull_db)
        advise(advice, "treble",
               "Treble is lost: the high tone is %.0f dB below the low one. Clean the head, adjust "
               "its azimuth, turn the tone control up and switch Dolby off.",
               -quality->tilt_db);
    if (quality->snr_db < noisy_db)
        advise(advice, "noisy",
               "Noise or distortion is strong: the signal-to-noise ratio is %.0f dB. Use a line "
               "input rather than a microphone one, or try another deck.",
               quality->snr_db);
}

static void advise_on_channel(struct advice *advice, const struct findings *findings) {
    if (findings->recording->channels != 2 || findings->recording->levels[1].is_copy)
        return;
    const struct hearing *best = &findings->channels[findings->best];
    const struct hearing *other = &findings->channels[1 - findings->best];
    if (other->takes == 0 || best->longest.snr_db - other->longest.snr_db > better_channel_db)
        advise(advice, "channel",
               "The %s channel reads much better than the %s. Both were tried here; use the %s "
               "channel when you play this into a machine.",
               findings->best ? "right" : "left", findings->best ? "left" : "right",
               findings->best ? "right" : "left");
}

struct advice advice_for_recording(const struct recovered_tape *tape, size_t recording) {
    struct advice advice = {0};
    const struct findings findings = gather(tape, recording);
    const struct hearing *hearing = &findings.channels[findings.best];

    if (hearing->takes == 0 && !findings.recording->is_image &&
        findings.recording->levels[findings.best].peak < silent_peak) {
        advise(&advice, "silent",
               "The recording is silent. Check the cable, and which input was recorded.");
        return advice;
    }
    if (!findings.recording->is_image)
        advise_on_level(&advice, &findings);
    if (hearing->takes == 0) {
        advise(&advice, "nothing",
               "No file was heard. Check that the recording has a steady tone and then a warble. "
               "Another machine's tape needs its format, such as --format raw-300-8N2.");
        return advice;
    }
    advise_on_speed(&advice, &hearing->longest);
    advise_on_sound(&advice, &hearing->longest);
    advise_on_channel(&advice, &findings);
    if (findings.lacks_header && !findings.has_header)
        advise(&advice, "foreign",
               "No header was read. If the recording starts late, make it again; if the tape is "
               "another machine's, give its format, such as --format raw-300-8N2.");
    else if (findings.has_damage && findings.has_header)
        advise(
            &advice, "retake",
            "To mend a damaged file, record the tape again, on another deck if you can, and "
            "decode both recordings together. If you know the lost bytes, give them with --set.");
    return advice;
}
