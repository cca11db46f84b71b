#include "libtape/demod/framing.h"

#include <stdlib.h>
#include <string.h>

#define WELL_PLACED_SNR 2.0F /* 3 dB, which is 4 dB above the limit of long bits */

struct frame framing_loose(const struct format *format) {
    struct frame frame = format->frame;
    uint8_t enough = format_is_stream(format) ? 1 : 2;
    frame.stop_bits = frame.stop_bits < enough ? frame.stop_bits : enough;
    frame.extra_shorts = 0;
    return frame;
}

bool framing_has_same_data(const struct format *a, const struct format *b) {
    return memcmp(a->frame.bits, b->frame.bits, sizeof a->frame.bits) == 0 &&
           a->frame.data_bits == b->frame.data_bits;
}

bool framing_has_same_bits(const struct format *a, const struct format *b) {
    return framing_has_same_data(a, b) && a->frame.parity == b->frame.parity;
}

bool framing_is_shared(const struct format *a, const struct format *b) {
    return framing_has_same_bits(a, b) &&
           framing_loose(a).stop_bits == framing_loose(b).stop_bits &&
           format_is_stream(a) == format_is_stream(b);
}

/* How much later than the format's own writer would start it a frame starts. */
static int excess_chips(const struct segment *last, const struct segment *frame,
                        const struct format *format) {
    return frame->start - last->start - frame_chips(&format->frame, last->payload);
}

/* Under half a bit, which tells one number of stop bits from the next. */
static int spacing_tolerance(const struct format *format) {
    return 3 * bit_chips(&format->frame, 1) / 8;
}

bool framing_is_foreign(const struct segments *segments, const struct format *format) {
    /* Fewer odd gaps than these are more likely lost samples, or misplaced frames. */
    enum { FEWEST_ODD = 3, ONE_ODD_IN = 12 };
    int tolerance = spacing_tolerance(format);
    bool may_idle = format_is_stream(format);
    int gaps = 0;
    float odd = 0;
    const struct segment *last = NULL;
    for (int i = 0; i < segments->count; i++) {
        const struct segment *segment = &segments->items[i];
        if (!segment->is_frame)
            continue;
        if (last != NULL && segment->is_clear && segment->start - last->end < LONGEST_GAP_CHIPS) {
            int excess = excess_chips(last, segment, format);
            gaps++;
            /* Near the noise limit, frames are misplaced by that much now and then. */
            float weight = segment->signal > WELL_PLACED_SNR * segment->noise ? 1 : 0.25F;
            odd += excess < -tolerance || (excess > tolerance && !may_idle) ? weight : 0;
        }
        last = segment->is_clear ? segment : NULL;
    }
    return may_idle ? odd >= 1 : odd >= FEWEST_ODD && odd * ONE_ODD_IN > (float)gaps;
}

void framing_restore_tails(struct segments *segments, const struct format *format) {
    int kept = 0;
    for (int i = 0; i < segments->count; i++) {
        struct segment next = segments->items[i];
        struct segment *last = &segments->items[kept > 0 ? kept - 1 : 0];
        if (kept > 0 && last->is_frame && !next.is_frame && next.start == last->end) {
            int end = last->start + frame_chips(&format->frame, last->payload);
            int taken = (end < next.end ? end : next.end) - next.start;
            next.from += (next.to - next.from) * (float)taken / (float)(next.end - next.start);
            next.start += taken;
            next.polarity ^= taken % 2;
            last->end = next.start;
            last->to = next.from;
        }
        if (next.end > next.start)
            segments->items[kept++] = next;
    }
    segments->count = kept;
}

/* The bytes that follow a leader with nothing lost between them, up to the first pause. */
struct opening {
    uint8_t bytes[BLOCK_HEADER_MAX];
    size_t count;
    bool ends_in_pause;
};

static bool follows_leader(const struct segments *segments, int first) {
    /* Longer than any pause after a header. */
    enum { SURE_LEADER_CHIPS = 350 };
    int tone_chips = 0;
    int heard_from = segments->items[first].start;
    for (int i = first - 1; i >= 0 && heard_from - segments->items[i].end <= TONE_PIECE_CHIPS;
         i--) {
        const struct segment *segment = &segments->items[i];
        if (segment->is_sound && segment->is_frame)
            break;
        if (segment->is_sound) {
            tone_chips += segment->end - segment->start;
            heard_from = segment->start;
        }
    }
    return tone_chips >= SURE_LEADER_CHIPS;
}

static struct opening read_opening(const struct segments *segments, int first) {
    struct opening opening = {0};
    int frame_end = segments->items[first].start;
    int heard_until = frame_end;
    for (int i = first; i < segments->count && opening.count < BLOCK_HEADER_MAX; i++) {
        const struct segment *segment = &segments->items[i];
        if (!segment->is_sound)
            continue;
        if (segment->start - heard_until > TONE_PIECE_CHIPS)
            break;
        heard_until = segment->end;
        if ((segment->is_frame ? segment->start : segment->end) - frame_end > LONGEST_GAP_CHIPS) {
            opening.ends_in_pause = true;
            break;
        }
        if (segment->is_frame) {
            opening.bytes[opening.count++] = segment->byte.values[0];
            frame_end = segment->end;
        }
    }
    return opening;
}

/* A majority of all sound frames, since near the noise limit few are clear. */
static bool is_mostly_spaced_as(const struct segments *segments, const struct format *format) {
    int lead = 0;
    const struct segment *last = NULL;
    for (int i = 0; i < segments->count; i++) {
        const struct segment *segment = &segments->items[i];
        if (!segment->is_frame || !segment->is_sound)
            continue;
        if (last != NULL && segment->start - last->end < LONGEST_GAP_CHIPS)
            lead += abs(excess_chips(last, segment, format)) <= spacing_tolerance(format) ? 1 : -1;
        last = segment;
    }
    return lead >= 0;
}

/* Points for each kind of evidence. What the header shows outweighs spacing, which another writer
 * may have changed. In the middle of a file there is no header, and the format stays as it was. */
enum { HEADER_POINTS = 4, STAYING_POINTS = 3, SPACING_POINTS = 2, HINT_POINTS = 1 };

static int header_points(const struct opening *opening, const struct block_layout *layout) {
    struct block_header header;
    bool is_read = layout->read_header != NULL &&
                   layout->read_header(opening->bytes, opening->count, &header) > 0;
    int points = is_read ? HINT_POINTS : 0;
    if (is_read && layout->header_check != CHECK_NONE)
        points += HEADER_POINTS;
    if (layout->pause_shorts > 0 && opening->count == layout->longest_header &&
        opening->ends_in_pause)
        points += HEADER_POINTS;
    /* Noise may add a frame or two before a header. */
    if (layout->pause_shorts > 0 && opening->count > layout->longest_header + 2)
        points -= HEADER_POINTS;
    return points;
}

const struct format *framing_choose_format(const struct segments *segments, int first,
                                           const struct format_list *formats,
                                           const struct format *read_as,
                                           const struct format *previous) {
    bool has_header = follows_leader(segments, first);
    struct opening opening = read_opening(segments, first);
    const struct format *best = NULL;
    int most = 0;
    for (size_t i = 0; i < formats->count; i++) {
        const struct format *format = formats->items[i];
        if (!framing_is_shared(format, read_as))
            continue;
        int points = is_mostly_spaced_as(segments, format) ? SPACING_POINTS : 0;
        if (has_header)
            points += header_points(&opening, &format->layout);
        else if (format == previous)
            points += STAYING_POINTS;
        if (best == NULL || points > most) {
            best = format;
            most = points;
        }
    }
    return best != NULL ? best : read_as;
}
