#include "libtape/demod/hypothesis.h"

#include <math.h>

#define UNSURE_FRAME_WEIGHT 2.0F  /* so that guessing at a frame scores less than leaving it out */
#define SAME_PLACE_CHIPS 2.5F     /* two detectors place one frame up to 2 chips apart */
#define MOST_MISPLACED 0.1F       /* beyond this the rival may be reading other bits */
#define MOST_CLASHING_SHARE 0.05F /* clicks spoil fewer frames than this, and a wrong lock more */

/* Hiss makes a frame's signal-to-noise ratio vary by 1.5 dB, so 7 dB below the usual is no
 * accident. Above 18 dB, whatever caused it is harmless. */
#define DISTURBED_RATIO 5.0F
#define CLEAN_SNR 63.0F
#define CLICKLESS_SNR 400.0F /* 26 dB; a click that reverses one short bit leaves about 20 */

/* The better reading stands against the other when it is this sure, but with this much doubt. */
#define FIRM_ERROR_PROBABILITY 0.05F

static float error_probability_of(const struct segment *frame) {
    return frame->is_sound ? soft_byte_error_probability(&frame->byte) : 1;
}

static float snr_of(const struct segment *frame) {
    return (frame->signal + FAINTEST_SIGNAL) / (frame->noise + FAINTEST_SIGNAL);
}

static int count_disturbed(const struct segments *segments, int end) {
    const struct segment *items = segments->items;
    float sum = 0;
    int frames = 0;
    for (int i = 0; i < segments->count; i++) {
        if (items[i].is_frame && items[i].is_sound) {
            sum += logf(snr_of(&items[i]));
            frames++;
        }
    }
    float least = frames > 0 ? fminf(expf(sum / (float)frames) / DISTURBED_RATIO, CLEAN_SNR) : 0;
    int count = 0;
    for (int i = 0; i < segments->count && items[i].end < end; i++)
        count += items[i].is_frame && items[i].is_sound && snr_of(&items[i]) < least ? 1 : 0;
    return count;
}

/* Where a block's closing tone has been heard, if only stray frames follow it; or else `end`. The
 * cycle clock bends to fit the hiss after a file and may find a frame there, which must not count
 * against its reading of the file. */
static int end_of_block(const struct segments *segments, int end) {
    enum {
        FEWEST_FRAMES = 8,        /* clicks in a leader make fewer */
        CLOSING_TONE_CHIPS = 300, /* more than the pause after a header */
        MOST_STRAY_FRAMES = 2,
    };
    int frames = 0, tone_chips = 0;
    int closed_at = end, frames_when_closed = 0;
    for (int i = 0; i < segments->count && segments->items[i].end < end; i++) {
        const struct segment *segment = &segments->items[i];
        if (!segment->is_sound)
            continue;
        frames += segment->is_frame ? 1 : 0;
        tone_chips = segment->is_frame ? 0 : tone_chips + segment->end - segment->start;
        if (frames >= FEWEST_FRAMES && tone_chips > CLOSING_TONE_CHIPS) {
            closed_at = segment->end;
            frames_when_closed = frames;
        }
    }
    return frames - frames_when_closed <= MOST_STRAY_FRAMES ? closed_at : end;
}

void hypothesis_assess(struct hypothesis *hypothesis, const struct format *format,
                       const struct frame *frame) {
    const struct segments *segments = &hypothesis->segments;
    /* The end of the window may cut a frame short. */
    int end = segments->end_chip - CHIP_MARGIN;
    if (!format_is_stream(format))
        end = end_of_block(segments, end);
    int longest_hole = bit_chips(frame, 0) + bit_chips(frame, 1);
    int heard_until = segments->first_chip;
    bool follows_frame = false;
    int small_holes = 0;
    int last_frame_end = -MOST_CHIPS;
    hypothesis->sure = hypothesis->unsure = 0;
    hypothesis->disturbed = count_disturbed(segments, end);
    for (int i = 0; i < segments->count && segments->items[i].start < end; i++) {
        const struct segment *segment = &segments->items[i];
        if (!segment->is_sound)
            continue;
        /* A hole that no frame touches is before a file or after it, and is no loss. */
        int hole = segment->start - heard_until;
        if (hole > longest_hole && (follows_frame || segment->is_frame))
            hypothesis->unsure++;
        else
            small_holes += hole > 0 ? hole : 0;
        /* A clock that slips can leave of a frame only scraps of tone, with small holes between. */
        if (segment->is_frame) {
            bool is_scrapped = small_holes >= bit_chips(frame, 0) * 2 / 3 + 1 &&
                               segment->start - last_frame_end < 2 * frame_shortest_chips(frame);
            hypothesis->unsure += is_scrapped ? 1.0F : 0.0F;
            small_holes = 0;
            last_frame_end = segment->end;
        }
        heard_until = segment->end;
        follows_frame = segment->is_frame;
        if (segment->is_frame) {
            float error_probability = error_probability_of(segment);
            /* Squared, since methods weigh small doubts differently. */
            float unsure = fminf(4 * error_probability * error_probability, 1);
            float share =
                fminf((float)(end - segment->start) / (float)(segment->end - segment->start), 1);
            hypothesis->sure += share * (1 - unsure);
            hypothesis->unsure += share * unsure;
        }
    }
    if (end - heard_until > longest_hole && (follows_frame || hypothesis->sure == 0))
        hypothesis->unsure++;
}

float hypothesis_merit(const struct hypothesis *hypothesis) {
    return hypothesis->sure - UNSURE_FRAME_WEIGHT * hypothesis->unsure;
}

static bool clash(const struct segment *frame, const struct segment *rival) {
    return frame->byte.values[0] != rival->byte.values[0] &&
           error_probability_of(frame) < FIRM_ERROR_PROBABILITY &&
           error_probability_of(rival) < FIRM_ERROR_PROBABILITY;
}

static void weigh_rival(struct segment *frame, const struct segment *rival) {
    bool agrees = frame->byte.values[0] == rival->byte.values[0];
    if (clash(frame, rival)) {
        frame->byte = soft_byte_weaken(&frame->byte, FIRM_ERROR_PROBABILITY);
        frame->is_clear = false;
        frame->is_disputed = true;
    } else if (agrees || error_probability_of(frame) >= FIRM_ERROR_PROBABILITY) {
        frame->byte = soft_byte_combine(&frame->byte, &rival->byte, 0);
        frame->is_disputed = !agrees && error_probability_of(rival) < FIRM_ERROR_PROBABILITY;
        frame->is_clear = agrees && frame->is_sound && (frame->is_clear || rival->is_clear);
        frame->misplaced = fminf(frame->misplaced, rival->misplaced);
    }
}

/* The other's frame in the place of `segment`, or NULL. `*next` is where to start looking. */
static const struct segment *find_rival(const struct segment *segment, const struct frame *frame,
                                        const struct hypothesis *other, int *next) {
    float reach = fmaxf(SAME_PLACE_CHIPS, (float)bit_chips(frame, 1) / 2) *
                  (segment->to - segment->from) / (float)(segment->end - segment->start);
    const struct segment *items = other->segments.items;
    while (*next < other->segments.count &&
           (items[*next].from < segment->from - reach || !items[*next].is_frame))
        ++*next;
    bool is_there = segment->is_frame && *next < other->segments.count &&
                    items[*next].from <= segment->from + reach &&
                    items[*next].misplaced <= MOST_MISPLACED;
    return is_there ? &items[*next] : NULL;
}

void hypothesis_consult(struct hypothesis *hypothesis, const struct hypothesis *other,
                        const struct frame *frame, bool is_peer) {
    if (!is_peer && other->unsure >= hypothesis->unsure + 1)
        return;
    /* One that loses many more frames errs often enough to explain any clash. */
    bool is_outclassed =
        other->unsure > hypothesis->unsure + 2 + MOST_CLASHING_SHARE * hypothesis->sure;
    struct segment *items = hypothesis->segments.items;
    float clashes = 0;
    for (int i = 0, next = 0; i < hypothesis->segments.count; i++) {
        const struct segment *rival = find_rival(&items[i], frame, other, &next);
        clashes += rival != NULL && clash(&items[i], rival) ? 1.0F : 0.0F;
    }
    /* One that differs often is not a second opinion but a wrong one. */
    if (clashes > 2 + MOST_CLASHING_SHARE * hypothesis->sure)
        return;
    for (int i = 0, next = 0; i < hypothesis->segments.count; i++) {
        const struct segment *rival = find_rival(&items[i], frame, other, &next);
        /* A third reading cannot settle a dispute, as it shares a detector with one side. */
        if (rival == NULL || items[i].is_disputed || (is_outclassed && clash(&items[i], rival)))
            continue;
        /* Another clock helps where it fits better, or where the signal is clean and the doubt is
         * only a detector's caution. Elsewhere, being surer is luck. */
        if (is_peer || clash(&items[i], rival) || snr_of(rival) > 2 * snr_of(&items[i]) ||
            snr_of(&items[i]) > CLICKLESS_SNR)
            weigh_rival(&items[i], rival);
    }
}
