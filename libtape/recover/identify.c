#include "libtape/recover/identify.h"

#include "libtape/base/array.h"
#include "libtape/demod/framing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How long a file is held open. Blocks wait as long as a run does for a lost signal. BASIC leaves
 * about 6 s from one line to the next, and more while its program works or asks. */
#define BLOCK_PATIENCE_SECONDS 8.0
#define LINE_PATIENCE_SECONDS 30.0

/* BASIC's silence after a line. Tone that ends nearer to a line is its own leader, with a hole. */
#define LEAST_LINE_SPACING_SECONDS 3.0

enum {
    MOST_HELD_FRAMES = 1 << 20, /* bounds memory; the largest file has a sixteenth as many */
    LONGEST_LINE = 256,
    FILLER_WINDOW = 8,  /* the frames before a sync mark, of which half must be filler */
    LEADER_FILLER = 32, /* so much filler before a header is a leader, even inside a block */
    MOST_SLIPPED = 16,  /* frames that a worn block may gain or lose */
};

/* Frames that were heard one after another, read as a format's. */
struct heard {
    const struct format *format;
    struct timed_frame *frames;
    size_t count;
};

static uint8_t value_at(const struct heard *heard, size_t at) {
    return heard->frames[at].slot.byte.values[0];
}

static bool is_clear(const struct heard *heard, size_t at) {
    return slot_is(&heard->frames[at].slot, SLOT_CLEAR);
}

static bool is_printable(uint8_t value) {
    return value >= ' ' && value <= '~';
}

static size_t count_filler(const struct heard *heard, size_t first, size_t end) {
    size_t count = 0;
    for (size_t at = first; at < end && at < heard->count; at++)
        count += value_at(heard, at) == heard->format->layout.mark->filler;
    return count;
}

/* A block as its header, read plainly, describes it. All zero if there is no such header. */
struct stated_block {
    size_t header_size, size;
    bool is_last, passes_sum;
};

static struct stated_block read_block(const struct heard *heard, size_t at) {
    const struct block_layout *layout = &heard->format->layout;
    uint8_t bytes[BLOCK_HEADER_MAX];
    size_t count = 0;
    for (; count < layout->longest_header && at + count < heard->count; count++)
        bytes[count] = value_at(heard, at + count);
    struct block_header header;
    struct stated_block block = {.header_size = layout->read_header(bytes, count, &header)};
    if (block.header_size == 0)
        return block;
    block.size = block.header_size + header.data_size + format_check_size(layout, header.data_size);
    block.is_last = header.is_last;
    if (layout->check == CHECK_SUM8 && at + block.size <= heard->count) {
        const size_t data = at + block.header_size;
        uint8_t sum = 0;
        for (size_t i = 0; i < header.data_size; i++)
            sum = (uint8_t)(sum + value_at(heard, data + i));
        block.passes_sum = sum == value_at(heard, data + header.data_size);
    }
    return block;
}

/* Whether filler and then sync bytes stand here, with at most one wrong bit for each sync byte. */
static bool has_mark(const struct heard *heard, size_t at) {
    const struct block_mark *mark = heard->format->layout.mark;
    if (at + mark->sync_count > heard->count)
        return false;
    unsigned wrong_bits = 0;
    for (size_t i = 0; i < mark->sync_count; i++)
        wrong_bits += (unsigned)__builtin_popcount(value_at(heard, at + i) ^ mark->sync);
    const size_t window = at < FILLER_WINDOW ? at : FILLER_WINDOW;
    return wrong_bits <= mark->sync_count && 2 * count_filler(heard, at - window, at) >= window;
}

/* Data can look like a mark, so inside a block it takes more than that to start another. */
static bool interrupts_block(const struct heard *heard, size_t at) {
    return read_block(heard, at).size > 0 &&
           (heard->format->layout.header_check != CHECK_NONE ||
            (at >= LEADER_FILLER && count_filler(heard, at - LEADER_FILLER, at) == LEADER_FILLER));
}

static size_t first_mark(const struct heard *heard) {
    size_t at = 0;
    while (at < heard->count && !has_mark(heard, at))
        at++;
    return at;
}

/* The mark after the one at `mark`, or the count of frames. */
static size_t next_mark(const struct heard *heard, size_t mark) {
    const struct stated_block block = read_block(heard, mark);
    const size_t size = block.size > 0 ? block.size : heard->format->layout.block_size;
    size_t at = mark + (block.passes_sum ? block.size : heard->format->layout.mark->sync_count);
    while (at < heard->count && !(has_mark(heard, at) && (at + MOST_SLIPPED >= mark + size ||
                                                          interrupts_block(heard, at))))
        at++;
    return at < heard->count ? at : heard->count;
}

/* With no check to go by, the run must open as a leader of filler does. */
static bool opens_with_filler(const struct heard *heard, size_t mark) {
    enum { SHORTEST_HOST_HEADER = 4 };
    size_t foreign = 0;
    for (size_t at = 0; at < SHORTEST_HOST_HEADER && at < mark; at++)
        foreign += is_clear(heard, at) && count_filler(heard, at, at + 1) == 0;
    const bool has_host_header = foreign > 1 && slot_is(&heard->frames->slot, SLOT_AFTER_LEADER);
    const size_t filler = count_filler(heard, 0, mark);
    return !has_host_header && filler >= FILLER_WINDOW && 2 * filler > mark;
}

/* Blocks and filler must make up most of the run, so that a mark in some other data is not enough.
 * A run of zeros has right sums, so the proof must have more in it than that. */
static bool shows_blocks(const struct heard *heard) {
    const size_t first = first_mark(heard);
    if (heard->format->layout.header_check == CHECK_NONE)
        return first < heard->count && opens_with_filler(heard, first);
    size_t explained = count_filler(heard, 0, first);
    size_t proofs = first >= LEADER_FILLER && 10 * explained > 9 * first ? 1 : 0;
    for (size_t at = first, next = 0; at < heard->count; at = next) {
        next = next_mark(heard, at);
        const struct stated_block block = read_block(heard, at);
        const size_t end = at + block.size < next ? at + block.size : next;
        explained += end - at + count_filler(heard, end, next);
        const size_t sync_count = heard->format->layout.mark->sync_count;
        if (block.size > 0 &&
            count_filler(heard, at, at + block.header_size) + sync_count < block.header_size)
            proofs += block.passes_sum ? 2 : 1;
    }
    return proofs >= 2 && 3 * explained > heard->count;
}

/* Narrows a run to one line of text, without the noise on either side, if that is what it holds.
 * The first line of a file must be whole, from leader to line end. */
static bool take_line(struct heard *heard, bool must_be_whole) {
    size_t first = 0;
    for (size_t at = 0; at < heard->count && at <= MOST_STRAY_SLOTS && !is_clear(heard, first);
         at++)
        first = slot_is(&heard->frames[at].slot, SLOT_AFTER_LEADER) ? at : first;
    size_t end = 0, printable = 0, other = 0;
    for (size_t at = first; at < heard->count; at++) {
        const uint8_t value = value_at(heard, at);
        if (end == 0 && value == heard->format->layout.line_end)
            end = at + 1;
        else if (is_clear(heard, at) && end > 0)
            return false;
        else if (end == 0 && is_printable(value))
            printable++;
        else if (is_clear(heard, at))
            other += at < first + 4 ? 2 : 1; /* where a header would have addresses */
    }
    const bool has_start = slot_is(&heard->frames[first].slot, SLOT_AFTER_LEADER);
    const size_t length = (end > 0 ? end : heard->count) - first;
    if (length > LONGEST_LINE || 8 * other > printable || 2 * printable + 1 < length ||
        (must_be_whole && (!has_start || end == 0)))
        return false;
    heard->frames += first;
    heard->count = length;
    return true;
}

/* Whether the run opens with a header that is not text, and then the format's pause. */
static bool pauses_after_header(const struct heard *heard) {
    const size_t size = read_block(heard, 0).header_size;
    const float pause = (float)heard->format->layout.pause_shorts;
    bool is_text = true;
    for (size_t at = 0; at < size; at++)
        is_text = is_text && is_printable(value_at(heard, at));
    return !is_text && pause > 0 && size < heard->count &&
           fabsf(heard->frames[size].tone_chips - pause) < pause / 4;
}

/* Whether the run has a host's header: one that passes its check, states the run's length, or is
 * followed by its pause. */
static bool belongs_to_host(const struct identifier *identifier, struct heard heard) {
    const struct format *guest = heard.format;
    for (size_t i = 0; i < identifier->format_count; i++) {
        heard.format = identifier->formats[i];
        if (format_is_guest(heard.format) || format_is_stream(heard.format) ||
            !framing_has_same_bits(heard.format, guest))
            continue;
        const bool is_checked = heard.format->layout.header_check != CHECK_NONE;
        if (read_block(&heard, 0).size == heard.count || pauses_after_header(&heard))
            return true;
        for (size_t at = 0; is_checked && at < heard.count; at++)
            if (read_block(&heard, at).size > 0)
                return true;
    }
    return false;
}

/* Where the frames that follow the leader before `first` end. */
static size_t next_leader(const struct heard *heard, size_t first) {
    size_t at = first + 1;
    while (at < heard->count && !slot_is(&heard->frames[at].slot, SLOT_AFTER_LEADER))
        at++;
    return at;
}

/* Makes one run. What follows each leader is laid out by itself, as the time between two lines
 * holds no frames, and the signal of one says nothing of the next. */
static bool pass_on(const struct identifier *identifier, struct heard heard) {
    struct frame_run run = {.format = heard.format};
    bool done = true;
    for (size_t first = 0, end = 0; done && first < heard.count; first = end) {
        end = next_leader(&heard, first);
        struct frame_run part = {.format = heard.format};
        done = gaps_lay_out(heard.frames + first, end - first, &part) &&
               frame_run_append(&run, part.slots, part.count);
        frame_run_free(&part);
    }
    if (done)
        return identifier->sink(identifier->context, &run, &identifier->quality);
    frame_run_free(&run);
    return false;
}

/* How many slots belong to a block of `size` that filler follows, and perhaps another mark. */
static size_t find_block_end(const struct frame_run *run, struct stated_block block,
                             bool meets_mark) {
    const struct block_mark *mark = run->format->layout.mark;
    const size_t spaced = block.size + mark->between_blocks;
    const bool is_near = run->count + MOST_SLIPPED >= spaced && run->count <= spaced + MOST_SLIPPED;
    /* The next mark measures the block better than its header can. */
    if (!block.passes_sum && meets_mark && mark->between_blocks > 0 &&
        run->count > mark->between_blocks + block.header_size && (is_near || block.size == 0))
        return run->count - mark->between_blocks;
    if (block.size == 0 || run->count <= block.size)
        return run->count;
    size_t filler = 0, other = 0;
    for (size_t at = block.size; at < run->count && filler + other < FILLER_WINDOW; at++) {
        if (slot_is(&run->slots[at], SLOT_CLEAR))
            *(run->slots[at].byte.values[0] == mark->filler ? &filler : &other) += 1;
    }
    return filler > other ? block.size : run->count;
}

static bool note_leader(const struct identifier *identifier, const struct heard *heard,
                        size_t first, size_t end) {
    return first == end ||
           data_spans_add(identifier->leaders,
                          (struct data_span){heard->frames[first].slot.place,
                                             heard->frames[end - 1].slot.place.seconds});
}

/* The next file's leader, where it follows a block with too little between to end the run. */
static bool note_closing_filler(const struct identifier *identifier, const struct heard *heard) {
    size_t first = heard->count;
    while (first >= FILLER_WINDOW &&
           2 * count_filler(heard, first - FILLER_WINDOW, first) > FILLER_WINDOW)
        first -= FILLER_WINDOW;
    return heard->count - first < LEADER_FILLER ||
           note_leader(identifier, heard, first, heard->count);
}

/* The frames run from one mark to the next, or to the end of what was heard. */
static bool pass_on_block(const struct identifier *identifier, struct heard heard,
                          bool meets_mark) {
    const struct block_layout *layout = &heard.format->layout;
    const struct stated_block block = read_block(&heard, 0);
    heard.frames->slot.flags |= SLOT_AFTER_LEADER;
    if (layout->pause_shorts > 0 && block.size > 0 && block.header_size < heard.count) {
        /* Writers pause for anything from a few cycles to a second, so any tone is the pause. */
        struct timed_frame *data = &heard.frames[block.header_size];
        data->gap_chips += (float)layout->pause_shorts - data->tone_chips;
        data->tone_chips = (float)layout->pause_shorts;
    }
    if (meets_mark && !note_closing_filler(identifier, &heard))
        return false;
    /* Silence between a file and the next leader is no hole, and casts no doubt on its last byte.
     */
    if (block.is_last && heard.count >= block.size + LEADER_FILLER &&
        heard.frames[block.size].gap_chips > heard.frames[block.size].chips &&
        count_filler(&heard, block.size + 1, block.size + LEADER_FILLER) == LEADER_FILLER - 1)
        heard.count = block.size;
    struct frame_run run = {.format = heard.format};
    if (!gaps_lay_out(heard.frames, heard.count, &run)) {
        frame_run_free(&run);
        return false;
    }
    const size_t end = find_block_end(&run, block, meets_mark);
    if (end < run.count || end == block.size)
        run.slots[end - 1].flags |= SLOT_BEFORE_TONE;
    run.count = end;
    return identifier->sink(identifier->context, &run, &identifier->quality);
}

/* Before the first mark lies the leader. In a file of several blocks there may also be one whose
 * mark was lost, and nothing in the later headers would show that it is missing. */
static bool pass_on_opening(const struct identifier *identifier, struct heard opening) {
    size_t first = opening.count, end = 0;
    for (size_t at = 0; at + LEADER_FILLER <= opening.count; at++) {
        if (2 * count_filler(&opening, at, at + LEADER_FILLER) < LEADER_FILLER) {
            first = at < first ? at : first;
            end = at + LEADER_FILLER;
        }
    }
    if (opening.format->layout.block_size == 0 || end < first + 2 * LEADER_FILLER)
        return note_leader(identifier, &opening, 0, opening.count);
    const struct heard lost = {opening.format, opening.frames + first, end - first};
    return note_leader(identifier, &opening, 0, first) && pass_on(identifier, lost);
}

static bool release(struct identifier *identifier) {
    const struct heard held = {identifier->guest, identifier->frames, identifier->count};
    identifier->count = 0;
    if (held.count == 0)
        return true;
    if (held.format->layout.mark == NULL)
        return pass_on(identifier, held);
    const size_t first = first_mark(&held);
    bool done = pass_on_opening(identifier, (struct heard){held.format, held.frames, first});
    for (size_t at = first, next = 0; done && at < held.count; at = next) {
        next = next_mark(&held, at);
        done = pass_on_block(identifier, (struct heard){held.format, held.frames + at, next - at},
                             next < held.count);
    }
    return done;
}

static double held_until(const struct identifier *identifier) {
    const struct timed_frame *last = &identifier->frames[identifier->count - 1];
    return last->slot.place.seconds + last->seconds;
}

/* Whether the held blocks stop short of the end of their file. */
static bool awaits_more(const struct identifier *identifier) {
    const struct heard held = {identifier->guest, identifier->frames, identifier->count};
    size_t last = first_mark(&held);
    for (size_t at = last; at < held.count; at = next_mark(&held, at))
        last = at;
    const struct stated_block block = read_block(&held, last);
    return !block.is_last || last + block.size > held.count;
}

static void doubt(struct slot *slot) {
    slot->byte = soft_byte_weaken(&slot->byte, 0.25F);
    slot->flags &= (uint8_t)~SLOT_CLEAR;
}

/* Where a line lacks its leader or its end, nothing says how much of it is lost. A leader that gave
 * no line puts the start of the next in doubt. */
static void doubt_open_ends(const struct identifier *identifier, struct heard line) {
    struct slot *first = &line.frames->slot;
    struct slot *last = &line.frames[line.count - 1].slot;
    if (!slot_is(first, SLOT_AFTER_LEADER) ||
        (identifier->count > 0 &&
         carrier_log_has_one_between(identifier->carriers, held_until(identifier),
                                     first->place.seconds - LEAST_LINE_SPACING_SECONDS)))
        doubt(first);
    if (last->byte.values[0] != line.format->layout.line_end)
        doubt(last);
}

static bool hold(struct identifier *identifier, struct heard heard) {
    if (!array_reserve(&identifier->frames, &identifier->capacity, identifier->count + heard.count,
                       sizeof *heard.frames))
        return false;
    if (heard.format->layout.mark == NULL)
        doubt_open_ends(identifier, heard);
    if (identifier->count > 0) {
        struct timed_frame *first = heard.frames;
        first->gap_chips = (float)(first->slot.place.seconds - held_until(identifier)) *
                           first->chips / first->seconds;
        /* The time between lines holds no frames, whatever was heard in it. */
        if (heard.format->layout.mark == NULL || first->tone_chips > first->gap_chips)
            first->tone_chips = first->gap_chips;
    }
    memcpy(identifier->frames + identifier->count, heard.frames,
           heard.count * sizeof *heard.frames);
    identifier->count += heard.count;
    identifier->guest = heard.format;
    return true;
}

/* Whether the run continues the file that is held. A line is narrowed as by take_line. */
static bool continues_held(const struct identifier *identifier, const struct format *host,
                           struct heard *heard) {
    if (identifier->count == 0 || identifier->count > MOST_HELD_FRAMES ||
        !framing_has_same_bits(host, identifier->guest) || belongs_to_host(identifier, *heard))
        return false;
    /* A short line that is spoilt would otherwise pass for noise, and leave no trace. */
    if (heard->format->layout.mark == NULL)
        return take_line(heard, false) || (heard->count < SHORTEST_FRAGMENT &&
                                           slot_is(&heard->frames->slot, SLOT_AFTER_LEADER));
    /* After a true leader comes some other file; a pause after a header is shorter. */
    const bool is_late = heard->frames->slot.place.seconds > held_until(identifier) + 1;
    return !(is_late && slot_is(&heard->frames->slot, SLOT_AFTER_LEADER)) &&
           awaits_more(identifier);
}

bool identifier_offer(struct identifier *identifier, const struct format *host,
                      struct timed_frame *frames, size_t count, struct signal_quality quality,
                      bool *is_taken) {
    *is_taken = true;
    struct heard heard = {identifier->guest, frames, count};
    if (continues_held(identifier, host, &heard))
        return hold(identifier, heard);
    for (size_t i = 0; i < identifier->format_count; i++) {
        const struct format *guest = identifier->formats[i];
        heard = (struct heard){guest, frames, count};
        if (!format_is_guest(guest) || !framing_has_same_bits(guest, host) ||
            !(guest->layout.mark != NULL ? shows_blocks(&heard)
                                         : take_line(&heard, guest != host)) ||
            belongs_to_host(identifier, (struct heard){guest, frames, count}))
            continue;
        if (!release(identifier))
            return false;
        identifier->quality = quality;
        identifier->quality.speed *=
            (float)(guest->frame.short_seconds / host->frame.short_seconds);
        return hold(identifier, heard);
    }
    *is_taken = false;
    /* A few frames of noise do not end a file. */
    return count < SHORTEST_FRAGMENT / 4 || release(identifier);
}

bool identifier_advance(struct identifier *identifier, double seconds) {
    if (identifier->count == 0)
        return true;
    const double patience =
        identifier->guest->layout.mark != NULL ? BLOCK_PATIENCE_SECONDS : LINE_PATIENCE_SECONDS;
    return seconds < held_until(identifier) + patience || release(identifier);
}

double identifier_open_seconds(const struct identifier *identifier) {
    return identifier->count > 0 ? identifier->frames->slot.place.seconds : INFINITY;
}

void identifier_free(struct identifier *identifier) {
    free(identifier->frames);
}
