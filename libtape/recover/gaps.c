#include "libtape/recover/gaps.h"

#include "libtape/demod/segment.h"

#include <math.h>
#include <stdlib.h>

/* Erasure probabilities: the chance that a frame's reading means nothing. An 8-bit sum restores one
 * lost byte only while the other bytes' probabilities total under 1e-3, so ERASURE_REMOTE allows a
 * repair nearby and the rest forbid one. All but ERASURE_LIKELY still let a sum that passes as read
 * confirm the block. They were set on tapes with 0.4 to 80 ms cut out: a clean-looking frame beside
 * a long cut was wrong about once in 200 times, and a noisy one about every other time. */
#define ERASURE_REMOTE 1e-4F
#define ERASURE_POSSIBLE 5e-3F
#define ERASURE_SUSPECTED 0.02F
#define ERASURE_PLAUSIBLE 0.2F
#define ERASURE_LIKELY 0.5F

/* Signal-to-noise power ratios. A frame with a slip inside was never seen above CLEAN_SNR (18 dB).
 * Hiss alone makes a frame's ratio vary by 1.5 dB, so 7 dB below its neighbours' is no accident. */
#define CLEAN_SNR 63.0F
#define DISTURBED_RATIO 5.0F
#define OUTLYING_RATIO 3.0F /* three times that scatter */

/* 13 dB: the noise has the energy to reverse a short bit, if most of it falls on one. */
#define RISKY_SNR 20.0F

/* Frames on each side that set the usual signal: enough to outnumber those that one slip spoils. */
enum { NEIGHBOURS = 8 };

/* Frames on each side in which to look for the same interference: a syllable or a note at 1200
 * baud. */
enum { INTERFERENCE_REACH = 32 };

/* 23 dB. A pulse that reverses one short bit is explained as data, and leaves a frame's ratio as
 * high as 21 dB. */
#define UNTOUCHED_SNR 200.0F

/* A bit that interference has reversed is seldom as clear as the clearest can be. */
#define AMPLE_MARGIN (0.75F * SOFT_HIGHEST_COST)

/* The relative error of a time that was bridged with no signal, from the wow of a poor deck. */
#define COASTING_ERROR 0.012F

/* The writer's timing, in chips. */
struct cadence {
    bool is_regular;     /* nearly all gaps are the usual one */
    bool is_tireless;    /* so few are longer that the writer cannot be one that waits for data */
    bool flips_polarity; /* with every frame, so that polarity tells an odd count from an even */
    float usual_gap;
    float tolerance;      /* of a gap's measurement */
    float period, spread; /* from frame to frame, and how far the data moves that either way */
};

struct doubt {
    float erasure;
    bool is_suspect;    /* as in struct slot */
    bool was_walked[2]; /* by `suspect_out_of_step`, backwards and forwards */
};

struct layout {
    const struct format *format;
    const struct timed_frame *frames;
    size_t count;
    struct cadence cadence;
    struct doubt *doubts; /* for each frame */
    struct frame_run *run;
    bool has_paused;
};

static int by_value(const void *a, const void *b) {
    float first = *(const float *)a;
    float second = *(const float *)b;
    return (first > second) - (first < second);
}

static float median(float *values, size_t count) {
    qsort(values, count, sizeof *values, by_value);
    return values[count / 2];
}

/* Chips of idle tone that a misplaced frame cannot account for: most of a bit. */
static float shortest_idle(const struct frame *frame) {
    return 0.8F * (float)bit_chips(frame, 1);
}

/* `scratch` has room for a value for each frame. */
static struct cadence measure_cadence(const struct layout *layout, float *scratch) {
    const struct frame *frame = &layout->format->frame;
    const struct timed_frame *frames = layout->frames;
    size_t gaps = layout->count - 1;
    float shortest = frames[0].chips;
    for (size_t i = 0; i < gaps; i++) {
        scratch[i] = frames[i + 1].gap_chips;
        shortest = fminf(shortest, frames[i + 1].chips);
    }
    struct cadence cadence = {
        .usual_gap = gaps > 0 ? median(scratch, gaps) : 0,
        /* Without phase, a long bit reads alike from a quarter of its length either way. */
        .tolerance = frame_has_long_bits(frame) ? (float)bit_chips(frame, 1) / 4 + 0.5F : 0.75F,
        .spread = (float)frame_zero_excess(frame) * (float)frame_payload_bits(frame) / 2,
    };
    size_t usual = 0;
    size_t flips = 0;
    size_t idles = 0;
    for (size_t i = 1; i <= gaps; i++) {
        bool is_usual = fabsf(frames[i].gap_chips - cadence.usual_gap) < cadence.tolerance;
        usual += is_usual ? 1 : 0;
        idles += frames[i].tone_chips > cadence.usual_gap + shortest_idle(frame) ? 1 : 0;
        flips += is_usual && frames[i].polarity == POLARITY_FLIPPED ? 1 : 0;
    }
    /* Random gaps of up to a few bits put under half within the tolerance; the worst wear that
     * leaves a file worth having spoils under a third. */
    cadence.is_regular = 3 * usual >= 2 * gaps;
    /* A recorder's fault leaves one such gap, or two if the frames then fall back into step. BASIC
     * works out its lines as it writes them, and may idle anywhere. */
    cadence.is_tireless = layout->format->layout.line_end == 0 && cadence.is_regular &&
                          gaps >= SHORTEST_FRAGMENT && idles <= 2 + gaps / 200;
    cadence.flips_polarity = cadence.is_regular && 10 * flips > 9 * usual;
    cadence.period = cadence.usual_gap + cadence.spread +
                     (cadence.spread > 0 ? (float)frame_shortest_chips(frame) : shortest);
    return cadence;
}

static bool is_unchecked(const struct format *format) {
    return format_is_stream(format) && format->frame.parity == PARITY_NONE;
}

static float snr_of(const struct timed_frame *frame) {
    return frame->signal / (frame->noise + FAINTEST_SIGNAL);
}

static float usual_noise(const struct layout *layout, size_t i) {
    float values[2 * NEIGHBOURS + 1];
    size_t count = 0;
    for (size_t j = i > NEIGHBOURS ? i - NEIGHBOURS : 0; j <= i + NEIGHBOURS && j < layout->count;
         j++)
        values[count++] = layout->frames[j].noise;
    return median(values, count);
}

/* Whether most of the frames around it have over `ratio` times its signal-to-noise ratio. */
static bool is_below_neighbours(const struct layout *layout, size_t i, float ratio) {
    float least = ratio * snr_of(&layout->frames[i]);
    int lead = 0;
    for (size_t j = i > NEIGHBOURS ? i - NEIGHBOURS : 0; j <= i + NEIGHBOURS && j < layout->count;
         j++)
        lead += snr_of(&layout->frames[j]) > least ? 1 : -1;
    return lead >= 0;
}

/* It fits the signal much worse than the frames around it. */
static bool is_disturbed(const struct layout *layout, size_t i) {
    return !layout->frames[i].is_sound || (snr_of(&layout->frames[i]) < CLEAN_SNR &&
                                           is_below_neighbours(layout, i, DISTURBED_RATIO));
}

static void suspect(struct layout *layout, size_t i, float erasure) {
    layout->doubts[i].erasure = fmaxf(layout->doubts[i].erasure, erasure);
}

/* Whatever spoilt it was brief and strong, and not the hiss that its soft byte allows for. */
static bool stands_alone(const struct layout *layout, size_t i) {
    return i > 0 && i + 1 < layout->count && snr_of(&layout->frames[i - 1]) >= CLEAN_SNR &&
           snr_of(&layout->frames[i + 1]) >= CLEAN_SNR;
}

static bool has_usual_gap(const struct layout *layout, size_t i) {
    return i > 0 && i < layout->count && layout->cadence.is_regular &&
           fabsf(layout->frames[i].gap_chips - layout->cadence.usual_gap) <
               layout->cadence.tolerance;
}

/* At the noise limit, hiss alone takes a frame of long bits below the line of soundness now and
 * then. It is still in its place, and little worse than its neighbours. */
static bool is_merely_weak(const struct layout *layout, size_t i) {
    return frame_has_long_bits(&layout->format->frame) && has_usual_gap(layout, i) &&
           has_usual_gap(layout, i + 1) && snr_of(&layout->frames[i]) < 1 &&
           !is_below_neighbours(layout, i, OUTLYING_RATIO);
}

/* A soft byte allows for steady noise. A click or a voice can change a bit and leave it looking
 * clear, but it also raises the frame's noise. */
static void suspect_noise_burst(struct layout *layout, size_t i) {
    const struct timed_frame *frame = &layout->frames[i];
    /* Below these ratios, the noise has the energy to reverse a bit if it all falls on one. */
    float risky_snr = frame_has_long_bits(&layout->format->frame) ? 1.0F : 12.0F;
    /* Idle time that the writer does not usually leave may be the remains of a spoilt frame. */
    bool follows_idle =
        i > 0 && frame->gap_chips > layout->cadence.usual_gap + layout->cadence.tolerance;
    if (!frame->is_sound && is_merely_weak(layout, i))
        suspect(layout, i, ERASURE_REMOTE);
    else if (!frame->is_sound)
        suspect(layout, i, stands_alone(layout, i) ? ERASURE_PLAUSIBLE : ERASURE_SUSPECTED);
    else if (snr_of(frame) < risky_snr * (follows_idle ? DISTURBED_RATIO : 1) &&
             (follows_idle || soft_byte_margin(&frame->slot.byte) < SOFT_HIGHEST_COST / 2) &&
             frame->noise > DISTURBED_RATIO * usual_noise(layout, i))
        suspect(layout, i, ERASURE_POSSIBLE);
}

/* Noise far above that around it can make wrong bits as clear as right ones: two in a frame, which
 * parity passes. The ratios are those at which clicks and bursts were seen to do so. */
static void suspect_loud_noise(struct layout *layout, size_t i) {
    const struct timed_frame *frame = &layout->frames[i];
    bool has_long_bits = frame_has_long_bits(&layout->format->frame);
    float snr = snr_of(frame);
    /* The edge of a fade fits as badly as a click, but leaves every short bit at its clearest. */
    bool may_be_reversed =
        has_long_bits ? snr < 2 : snr < 20 && soft_byte_margin(&frame->slot.byte) < AMPLE_MARGIN;
    if (!may_be_reversed)
        return;
    float rise = has_long_bits ? 20.0F : snr < 8 ? DISTURBED_RATIO : 10.0F;
    if (frame->noise > rise * usual_noise(layout, i))
        suspect(layout, i, ERASURE_POSSIBLE);
}

static bool was_clicked(const struct layout *layout, size_t i) {
    return snr_of(&layout->frames[i]) < CLEAN_SNR &&
           is_below_neighbours(layout, i, DISTURBED_RATIO) &&
           layout->frames[i].noise > DISTURBED_RATIO * usual_noise(layout, i);
}

/* A click can move one edge, which changes two short bits and leaves them as clear as any. So while
 * a frame has had one, the check must not be spent on another. Where there are many, each is given
 * less doubt: if they did harm as often, the check would seldom pass at all. */
static void suspect_clicks(struct layout *layout) {
    const float few = 8; /* whose doubts come to 4%, which a sum that passes can still clear */
    float count = 0;
    for (size_t i = 0; i < layout->count; i++)
        count += was_clicked(layout, i) ? 1.0F : 0.0F;
    for (size_t i = 0; count > 0 && i < layout->count; i++)
        if (was_clicked(layout, i))
            suspect(layout, i, ERASURE_POSSIBLE * fminf(few / count, 1));
}

/* With neither parity nor a check, nothing would show that a close call in noise went wrong. */
static void suspect_close_call(struct layout *layout, size_t i) {
    if (snr_of(&layout->frames[i]) < RISKY_SNR && !slot_is(&layout->frames[i].slot, SLOT_CLEAR))
        suspect(layout, i, ERASURE_POSSIBLE);
}

/* More than a writer's spare stop bits lie before frame `i`, or the run begins or ends there. */
static bool is_break(const struct layout *layout, size_t i) {
    return i == 0 || i == layout->count ||
           layout->frames[i].gap_chips > (float)frame_shortest_chips(&layout->format->frame) / 4;
}

/* A click in idle tone reads as a start bit, with perhaps one more 0, and then ones. */
static bool may_be_click(const struct layout *layout, size_t i) {
    const struct frame *frame = &layout->format->frame;
    const struct soft_byte *byte = &layout->frames[i].slot.byte;
    float snr = snr_of(&layout->frames[i]);
    if (frame->data_bits - __builtin_popcount(byte->values[0]) > 1)
        return false;
    /* One that can pass for a long bit leaves the frame more noise than signal. */
    return frame_has_long_bits(frame)
               ? snr < 1
               : soft_byte_margin(byte) < SOFT_HIGHEST_COST / 2 || snr < UNTOUCHED_SNR;
}

/* A few such frames from `first` on, with no data beside them. */
static void suspect_lone_clicks(struct layout *layout, size_t first) {
    enum { MOST_IN_A_ROW = 3 }; /* more is likelier a writer's row of FF */
    if (!is_break(layout, first))
        return;
    for (size_t i = first; i < first + MOST_IN_A_ROW && may_be_click(layout, i); i++) {
        if (is_break(layout, i + 1)) {
            for (size_t j = first; j <= i; j++)
                suspect(layout, j, ERASURE_POSSIBLE);
            return;
        }
    }
}

/* The demodulator lets each frame start a little early or late, so it can spread a slip of a bit or
 * so over several frames, and no one gap shows it. */
static void suspect_spread_slip(struct layout *layout, size_t last) {
    enum { MOST_FRAMES = 4 }; /* each takes up to a quarter of a bit */
    const struct cadence *cadence = &layout->cadence;
    float drift = 0;
    for (size_t i = last; i > 0 && i + MOST_FRAMES > last; i--) {
        float offset = layout->frames[i].gap_chips - cadence->usual_gap;
        if (fabsf(offset) >= cadence->tolerance)
            return;
        drift += offset;
        if (fabsf(drift) > 2 * cadence->tolerance) {
            for (size_t j = i - 1; j <= last; j++)
                if (is_disturbed(layout, j))
                    suspect(layout, j, ERASURE_SUSPECTED);
            return;
        }
    }
}

struct gap {
    size_t lost_frames;
    /* The standard error of that count: 0 if the frames follow straight on, 0.1 if time was kept,
     * and about 1 at a slip. */
    float error;

    /* Erasure probabilities beside it: of frames that are disturbed, and of the first that is not.
     */
    float disturbed, undisturbed;
    bool is_off_grid; /* by so much that the frames on one side may be out of step */
};

static float unheard_chips(const struct timed_frame *frame) {
    return frame->gap_chips - frame->tone_chips;
}

/* Too little of the gap is unheard to hide a start bit. */
static bool is_all_tone(const struct layout *layout, size_t i) {
    return unheard_chips(&layout->frames[i]) < frame_least_start_chips(&layout->format->frame);
}

static bool are_clean(const struct layout *layout, size_t i) {
    return snr_of(&layout->frames[i - 1]) >= CLEAN_SNR && snr_of(&layout->frames[i]) >= CLEAN_SNR;
}

/* Whether that many frames, whatever their data, can take `chips`. */
static bool can_fill(const struct cadence *cadence, float frames, float chips) {
    return fabsf(chips - frames * cadence->period) <
           cadence->tolerance + frames * cadence->spread + 2 * COASTING_ERROR * chips;
}

/* Whether `chips` is a whole number of frames, and not none. */
static bool is_on_grid(const struct cadence *cadence, float chips) {
    float frames = roundf(chips / cadence->period);
    return cadence->is_regular && frames >= 1 && can_fill(cadence, frames, chips);
}

/* Frames were lost, but the tape kept moving and the recorder kept time. */
static struct gap dropout(const struct layout *layout, size_t i, float chips) {
    const struct cadence *cadence = &layout->cadence;
    float exact = chips / cadence->period;
    float count = roundf(exact);
    float error = exact * (COASTING_ERROR + cadence->spread / cadence->period / 2);
    if (cadence->spread > 0 && count > 1 && !can_fill(cadence, count - 1, chips) &&
        !can_fill(cadence, count + 1, chips)) {
        /* No data gives another count; and lost samples seldom leave so long a gap. */
        error = exact * COASTING_ERROR;
    } else if (cadence->flips_polarity && layout->frames[i].polarity != POLARITY_UNKNOWN) {
        float odd = layout->frames[i].polarity == POLARITY_KEPT ? 1 : 0;
        count = fmaxf(roundf((exact - odd) / 2), 0) * 2 + odd;
        error = (error + fabsf(exact - count)) / 2;
    } else {
        error += fabsf(exact - count);
    }
    /* The edges of the dropout may reach into its neighbours, where only parity would show it. If
     * frames vary in length, a slip can pass for a dropout. */
    float edge = layout->format->frame.parity == PARITY_NONE ? ERASURE_POSSIBLE : ERASURE_REMOTE;
    /* A gap of one frame that is mostly tone is more likely what a cut left of two. */
    const struct timed_frame *next = &layout->frames[i];
    if (cadence->spread > 0 && count == 1 && 2 * next->tone_chips > next->gap_chips)
        edge = ERASURE_POSSIBLE;
    return (struct gap){(size_t)count, 0.1F + error, cadence->spread > 0 ? ERASURE_POSSIBLE : edge,
                        edge};
}

/* Time was lost or gained, so the gap's length says little of how many frames it held. */
static struct gap slip(const struct layout *layout, size_t i, float chips) {
    const struct frame *frame = &layout->format->frame;
    const struct cadence *cadence = &layout->cadence;
    if (cadence->is_regular && fabsf(chips) < 2 * cadence->tolerance) {
        /* Under half a bit: more often the receiver's clock than the tape. */
        return (struct gap){0, 0.1F, ERASURE_SUSPECTED,
                            format_is_stream(layout->format) ? ERASURE_POSSIBLE : ERASURE_REMOTE};
    }
    float count = fmaxf(roundf(chips / cadence->period), 0);
    /* A cut that is shorter than the stop bits, and the parity and start bits around them, cannot
     * reach the data of two frames. */
    float between_data =
        cadence->period - cadence->spread - (float)(frame->data_bits * bit_chips(frame, 1));
    float cut = cadence->period - chips;
    bool spoils_one = cadence->is_regular && cut > 0 && cut < between_data;
    float undisturbed = ERASURE_SUSPECTED;
    if (are_clean(layout, i))
        undisturbed =
            spoils_one && frame->parity != PARITY_NONE ? ERASURE_REMOTE : ERASURE_POSSIBLE;
    return (struct gap){(size_t)count, 1 + COASTING_ERROR * count, ERASURE_LIKELY, undisturbed,
                        true};
}

/* The writer paused; or, less likely, a frame lost its zeros and what is left looks like tone. */
static struct gap idle_tone(const struct layout *layout, size_t i, float chips) {
    const struct cadence *cadence = &layout->cadence;
    /* A stream may pause at any time. But lost or repeated samples leave under two frames of tone,
     * which a writer that otherwise keeps up has no reason to. */
    bool is_stumble = cadence->is_tireless && chips > shortest_idle(&layout->format->frame) &&
                      chips < 2 * cadence->period;
    if (!cadence->is_regular || (format_is_stream(layout->format) && !is_stumble))
        return (struct gap){0};
    if (is_on_grid(cadence, chips) && !are_clean(layout, i))
        return dropout(layout, i, chips);
    return (struct gap){0, 0.5F, ERASURE_LIKELY, ERASURE_POSSIBLE, true};
}

static struct gap measure_gap(const struct layout *layout, size_t i) {
    const struct cadence *cadence = &layout->cadence;
    const struct timed_frame *frame = &layout->frames[i];
    float chips = frame->gap_chips - cadence->usual_gap;
    bool is_usual = cadence->is_regular && fabsf(chips) < cadence->tolerance &&
                    unheard_chips(frame) < cadence->period / 4;
    if (is_usual)
        return (struct gap){0};
    bool is_nearly_usual = cadence->is_regular && fabsf(chips) < 2 * cadence->tolerance;
    if (is_all_tone(layout, i) && frame->gap_chips > -cadence->tolerance &&
        (!is_nearly_usual || format_is_stream(layout->format)))
        return idle_tone(layout, i, chips);
    if (is_on_grid(cadence, chips))
        return dropout(layout, i, chips);
    /* A stream idles for any time, so only what was not heard can have held frames. */
    return slip(layout, i, format_is_stream(layout->format) ? unheard_chips(frame) : chips);
}

static float seconds_per_chip(const struct timed_frame *frame) {
    return frame->seconds / frame->chips;
}

/* Half of it may lie in a dropout, which adds no noise but leaves it no clear start. */
static bool is_spoilt(const struct layout *layout, size_t i) {
    return is_disturbed(layout, i) ||
           soft_byte_margin(&layout->frames[i].slot.byte) < TOSS_UP_MARGIN;
}

enum timekeeping { TIME_IN_DOUBT, TIME_KEPT, TIME_KEPT_UNDER_BURST };

/* Trouble can misplace the frames under it. If the good frames on each side of it are still as far
 * apart as the count of slots says, they are in step; and if the trouble was a burst of noise,
 * which a splice does not make, no time was lost. */
static enum timekeeping check_time(const struct layout *layout, size_t i) {
    const struct timed_frame *frames = layout->frames;
    const struct cadence *cadence = &layout->cadence;
    size_t before = i - 1;
    size_t after = i;
    while (before > 0 && i - before < NEIGHBOURS && is_spoilt(layout, before))
        before--;
    while (after + 1 < layout->count && after - i < NEIGHBOURS && is_spoilt(layout, after))
        after++;
    float slots = 0;
    bool is_drowned = false;
    for (size_t j = before + 1; j <= after; j++) {
        slots += 1 + fmaxf(roundf((frames[j].gap_chips - cadence->usual_gap) / cadence->period), 0);
        is_drowned = is_drowned || (j < after && frames[j].noise > 2 * frames[before].signal);
    }
    float chips = 2 * (frames[after].slot.place.seconds - frames[before].slot.place.seconds) /
                  (seconds_per_chip(&frames[before]) + seconds_per_chip(&frames[after]));
    if (!cadence->is_regular || cadence->spread > 0 || is_spoilt(layout, before) ||
        is_spoilt(layout, after) || !can_fill(cadence, slots, chips))
        return TIME_IN_DOUBT;
    return is_drowned ? TIME_KEPT_UNDER_BURST : TIME_KEPT;
}

/* Whether the gap is the pause that the format leaves between header and data. */
static bool is_pause(const struct layout *layout, size_t i) {
    const struct block_layout *block = &layout->format->layout;
    const struct timed_frame *frame = &layout->frames[i];
    size_t slots = layout->run->count;
    bool ends_header =
        slots <= block->longest_header && slot_is(&layout->frames[0].slot, SLOT_AFTER_LEADER);
    return block->pause_shorts > 0 && !layout->has_paused &&
           slots <= block->longest_header + MOST_STRAY_SLOTS &&
           frame->gap_chips > 0.7F * (float)block->pause_shorts &&
           (ends_header || unheard_chips(frame) < layout->cadence.period / 2);
}

static struct gap measure_pause(const struct layout *layout, size_t i) {
    const struct cadence *cadence = &layout->cadence;
    const struct timed_frame *frame = &layout->frames[i];
    float chips =
        frame->gap_chips - cadence->usual_gap - (float)layout->format->layout.pause_shorts;
    if (unheard_chips(frame) >= cadence->period / 2)
        return is_on_grid(cadence, chips) ? dropout(layout, i, chips) : slip(layout, i, chips);
    /* In hiss, a frame that is mostly ones can pass for more of the pause. */
    bool may_hide_frame = is_on_grid(cadence, chips) && !are_clean(layout, i);
    return (struct gap){.error = may_hide_frame ? 1 : 0};
}

/* From the frame beside a gap, away from it, as far as a leader or an undisturbed frame. */
static void suspect_side(struct layout *layout, size_t i, int step, const struct gap *gap) {
    for (int steps = 0; steps < NEIGHBOURS && i < layout->count; steps++, i += (size_t)step) {
        if (steps > 0 && slot_is(&layout->frames[step > 0 ? i : i + 1].slot, SLOT_AFTER_LEADER))
            return;
        if (!is_disturbed(layout, i)) {
            suspect(layout, i, gap->undisturbed);
            return;
        }
        suspect(layout, i, gap->disturbed);
    }
}

/* A long stretch of tone keeps the trouble in a gap away from the frame at its end. */
static void suspect_neighbours(struct layout *layout, size_t i, const struct gap *gap) {
    const struct timed_frame *frames = layout->frames;
    if (!slot_is(&frames[i - 1].slot, SLOT_BEFORE_TONE) || gap->disturbed == ERASURE_LIKELY)
        suspect_side(layout, i - 1, -1, gap);
    if (!slot_is(&frames[i].slot, SLOT_AFTER_LEADER))
        suspect_side(layout, i, 1, gap);
}

/* A frame of ordinary data stays out of step about 1 time in 4, so 8 leave 1 in 65,000. */
enum { FRAMES_TO_FALL_INTO_STEP = 8 };

/* A stream with no tone before it may have been joined in the middle of a frame. It then falls into
 * step within a few, at a gap that is not the usual one. */
static void suspect_false_start(struct layout *layout) {
    const struct cadence *cadence = &layout->cadence;
    if (layout->frames[0].follows_hole)
        suspect(layout, 0, ERASURE_POSSIBLE);
    else if (layout->frames[0].follows_tone)
        return;
    for (size_t i = 1; i < layout->count && i <= FRAMES_TO_FALL_INTO_STEP; i++)
        if (fabsf(layout->frames[i].gap_chips - cadence->usual_gap) > 2 * cadence->tolerance)
            for (size_t j = 0; j < i; j++)
                suspect(layout, j, ERASURE_POSSIBLE);
}

/* The same can follow a loss. Falling into step then looks like a brief idle time. */
static void suspect_false_restart(struct layout *layout, size_t first) {
    const struct cadence *cadence = &layout->cadence;
    for (size_t i = first + 1; i < layout->count && i <= first + FRAMES_TO_FALL_INTO_STEP; i++) {
        float idle = layout->frames[i].gap_chips - cadence->usual_gap;
        if (idle > 2 * cadence->tolerance && idle < cadence->period && is_all_tone(layout, i))
            for (size_t j = first; j < i; j++)
                suspect(layout, j, ERASURE_POSSIBLE);
    }
}

/* The bits of frame `i` at which another frame could really start: zeros after enough ones. */
static unsigned possible_starts(const struct layout *layout, size_t i) {
    const struct frame *frame = &layout->format->frame;
    if (is_disturbed(layout, i))
        return ~0U;
    unsigned payload = frame_payload(frame, layout->frames[i].slot.byte.values[0]);
    unsigned bits = (~0U << frame_payload_bits(frame) | payload) << 1;
    unsigned starts = ~bits & bits << 1;
    /* The writer may have left fewer stop bits than the format has. */
    float two_stops = (float)(((int)frame_payload_bits(frame) + 3) * bit_chips(frame, 1));
    return layout->cadence.period > two_stops - layout->cadence.tolerance ? starts & bits << 2
                                                                          : starts;
}

/* Frames that are out of step look clean for as long as the data happens to have a 0 where their
 * start bit is and ones where their stop bits are: all through a run of one byte, for example. So
 * from frame `i` on, each is suspect until no other step would fit them all. With uneven gaps the
 * step can change with every frame, so the first two are suspect whatever they hold. */
static void suspect_out_of_step(struct layout *layout, size_t i, int step) {
    enum { UNEVEN_FRAMES = 2 };
    /* Frames of unequal bits cannot stay out of step, as each has an odd half-cycle. */
    if (layout->cadence.is_regular && layout->cadence.spread > 0)
        return;
    unsigned starts = ~0U;
    for (int steps = 1; starts != 0 && i < layout->count; steps++, i += (size_t)step) {
        if (steps > UNEVEN_FRAMES && layout->doubts[i].was_walked[step > 0])
            return;
        layout->doubts[i].is_suspect = layout->doubts[i].was_walked[step > 0] = true;
        if (layout->cadence.is_regular || steps >= UNEVEN_FRAMES)
            starts &= possible_starts(layout, i);
    }
}

/* A spoilt frame may be the only sign of a slip: if the gaps are uneven anyway, or if the cut was
 * so near a whole number of frames that the gaps beside it are only a little off. */
static void suspect_unseen_slip(struct layout *layout, size_t i) {
    const struct cadence *cadence = &layout->cadence;
    if (!cadence->is_regular) {
        suspect_out_of_step(layout, i - 1, -1);
        suspect_out_of_step(layout, i + 1, 1);
        return;
    }
    for (size_t j = i > 0 ? i : 1; j <= i + 1 && j < layout->count; j++)
        if (fabsf(layout->frames[j].gap_chips - cadence->usual_gap) > cadence->tolerance / 2)
            layout->doubts[j - 1].is_suspect = layout->doubts[j].is_suspect = true;
}

struct surroundings {
    bool has_near_misses;
    bool is_unsteady; /* the noise, as under buzz, speech or music */
};

/* Of the frames within INTERFERENCE_REACH of frame `i`. */
static struct surroundings survey(const struct layout *layout, size_t i) {
    /* Hiss puts the quartiles of the frames' noise 2 dB apart, and this is twice that. */
    const float most_ratio = 2.5F;
    float noises[2 * INTERFERENCE_REACH + 1];
    size_t count = 0;
    int near_misses = 0;
    for (size_t j = i > INTERFERENCE_REACH ? i - INTERFERENCE_REACH : 0;
         j <= i + INTERFERENCE_REACH && j < layout->count; j++) {
        noises[count++] = layout->frames[j].noise;
        near_misses += slot_is(&layout->frames[j].slot, SLOT_CLEAR) ? 0 : 1;
    }
    qsort(noises, count, sizeof *noises, by_value);
    return (struct surroundings){near_misses >= 2,
                                 noises[count - 1 - count / 4] > most_ratio * noises[count / 4]};
}

/* The costs are those of hiss. Interference that brings some bits to the brink can take others well
 * beyond it, where they look clear, so only a frame that fits all but perfectly is safe from it.
 * Where no check would show such an error, any noise is taken for interference. */
static void suspect_interference(struct layout *layout) {
    const size_t survey_lasts = INTERFERENCE_REACH / 2;
    bool has_short_bits = !frame_has_long_bits(&layout->format->frame);
    /* One pulse can change two short bits, but it takes two to get long ones past parity. */
    float ample_margin = has_short_bits || layout->format->frame.parity == PARITY_NONE
                             ? AMPLE_MARGIN
                             : 0.8F * AMPLE_MARGIN;
    struct surroundings around = {0};
    for (size_t i = 0, surveyed_until = 0; i < layout->count; i++) {
        const struct timed_frame *frame = &layout->frames[i];
        bool is_ample = soft_byte_margin(&frame->slot.byte) > ample_margin;
        if (snr_of(frame) > (is_ample ? CLEAN_SNR : UNTOUCHED_SNR) || (is_ample && !has_short_bits))
            continue;
        if (i >= surveyed_until) {
            around = survey(layout, i + survey_lasts / 2);
            surveyed_until = i + survey_lasts;
        }
        bool is_at_risk = around.has_near_misses || (has_short_bits && snr_of(frame) < RISKY_SNR);
        if (is_ample ? around.has_near_misses && around.is_unsteady
                     : (is_at_risk && (around.is_unsteady || is_unchecked(layout->format))) ||
                           is_below_neighbours(layout, i, OUTLYING_RATIO))
            layout->doubts[i].is_suspect = true;
    }
}

static bool append_lost_frames(struct layout *layout, size_t i, const struct slot *next,
                               size_t count) {
    const struct timed_frame *before = &layout->frames[i - 1];
    float from = before->slot.place.seconds + before->seconds;
    for (size_t lost = 0; lost < count; lost++) {
        struct slot slot = {.slack = next->slack, .place = next->place};
        slot.place.seconds = from + (next->place.seconds - from) * (float)lost / (float)count;
        if (!frame_run_append(layout->run, &slot, 1))
            return false;
    }
    return true;
}

static bool is_beside_spoilt_frame(const struct layout *layout, size_t i) {
    return is_disturbed(layout, i - 1) != is_disturbed(layout, i);
}

/* The gap before frame `i`, whose slot is `next`. */
static bool append_gap(struct layout *layout, size_t i, struct slot *next) {
    bool pauses = is_pause(layout, i);
    struct gap gap = pauses ? measure_pause(layout, i) : measure_gap(layout, i);
    enum timekeeping time = gap.error > 0 && !pauses ? check_time(layout, i) : TIME_IN_DOUBT;
    if (time == TIME_KEPT_UNDER_BURST)
        gap.error = 0.1F;
    else if (time == TIME_KEPT && gap.lost_frames > 0)
        gap.error = fminf(gap.error, 0.2F + COASTING_ERROR * (float)gap.lost_frames);
    /* Among uneven gaps, a join may show only as a chip that fits neither tone nor frame. */
    bool breaks_phase = !layout->cadence.is_regular &&
                        !frame_has_long_bits(&layout->format->frame) &&
                        unheard_chips(&layout->frames[i]) > layout->cadence.tolerance;
    if ((gap.is_off_grid || breaks_phase) && time == TIME_IN_DOUBT) {
        suspect_out_of_step(layout, i - 1, -1);
        suspect_out_of_step(layout, i, 1);
    }
    /* If the count of frames stands, time was put into the one that is spoilt, and its neighbours
     * are whole. If it does not, two bytes are lost and nothing can be repaired anyway. */
    if (gap.is_off_grid && gap.lost_frames == 0 && !format_is_stream(layout->format) &&
        layout->cadence.is_regular && layout->frames[i].gap_chips > layout->cadence.usual_gap &&
        layout->format->frame.parity != PARITY_NONE && is_beside_spoilt_frame(layout, i))
        gap.undisturbed = ERASURE_REMOTE;
    if (gap.error > 0) {
        next->slack = (uint8_t)fminf(gap.error * SLACK_STEPS + 1, UINT8_MAX);
        suspect_neighbours(layout, i, &gap);
        if (format_is_stream(layout->format))
            suspect_false_restart(layout, i);
    } else if (layout->cadence.is_regular) {
        suspect_spread_slip(layout, i);
    }
    if (pauses) {
        layout->has_paused = true;
        next->flags &= (uint8_t)~SLOT_AFTER_LEADER;
        next->flags |= gap.disturbed == 0 ? SLOT_AFTER_PAUSE : 0;
    }
    return append_lost_frames(layout, i, next, gap.lost_frames);
}

static void weaken_slots(const struct layout *layout) {
    const struct doubt *doubt = layout->doubts;
    for (struct slot *slot = layout->run->slots; doubt < layout->doubts + layout->count; slot++) {
        if (!slot_is(slot, SLOT_HEARD))
            continue;
        if (doubt->erasure > 0)
            slot->byte = soft_byte_weaken(&slot->byte, doubt->erasure);
        if (doubt->erasure > ERASURE_REMOTE)
            slot->flags &= (uint8_t)~SLOT_CLEAR;
        slot->is_suspect = doubt++->is_suspect;
    }
}

static void suspect_frames(struct layout *layout) {
    const struct format *format = layout->format;
    suspect_interference(layout);
    if (!format_is_stream(format) && !frame_has_long_bits(&format->frame))
        suspect_clicks(layout);
    for (size_t i = 0; i < layout->count; i++) {
        suspect_noise_burst(layout, i);
        suspect_loud_noise(layout, i);
        if (is_unchecked(format) && !frame_has_long_bits(&format->frame))
            suspect_close_call(layout, i);
        if (format_is_stream(format))
            suspect_lone_clicks(layout, i);
        /* Whatever left one bit a toss-up may have done more to another. */
        if (soft_byte_margin(&layout->frames[i].slot.byte) < TOSS_UP_MARGIN)
            suspect(layout, i, ERASURE_POSSIBLE);
        /* A stream's framing may be a guess, and then so is a bit that parity settled. */
        if (format_is_stream(format) && !slot_is(&layout->frames[i].slot, SLOT_CLEAR))
            layout->doubts[i].is_suspect = true;
        if (is_disturbed(layout, i))
            suspect_unseen_slip(layout, i);
    }
    if (format_is_stream(format))
        suspect_false_start(layout);
}

bool gaps_lay_out(const struct timed_frame *frames, size_t count, struct frame_run *frame_run) {
    struct layout layout = {frame_run->format, frames, count, .run = frame_run};
    float *scratch = malloc(count * sizeof *scratch);
    layout.doubts = calloc(count, sizeof *layout.doubts);
    bool done = scratch != NULL && layout.doubts != NULL;
    if (done) {
        layout.cadence = measure_cadence(&layout, scratch);
        suspect_frames(&layout);
    }
    for (size_t i = 0; done && i < count; i++) {
        struct slot slot = frames[i].slot;
        done = (i == 0 || append_gap(&layout, i, &slot)) && frame_run_append(frame_run, &slot, 1);
    }
    if (done)
        weaken_slots(&layout);
    free(scratch);
    free(layout.doubts);
    return done;
}
