#include "libtape/recover/extent.h"

#include "libtape/recover/layout.h"

#include <math.h>
#include <string.h>

/* Negative log-probabilities of the ways in which a run may end otherwise than its header says.
 * They are judgements, and their order is what matters: noise after a block and a writer that
 * repeats its check less often are common, and cost less than EXTENT_GOOD_FIT; a recording that
 * stops early is likelier than a splice (SPLICE_COST); and a tidy early end, or spare frames, are
 * less likely. */
#define OTHER_SIGNAL_FOLLOWS_COST 2.5F
#define SPARE_COPIES_MISSING_COST 3.0F
#define CUT_SHORT_COST 9.0F
#define RECORDED_OVER_COST 13.0F
#define RUNS_ON_COST 14.0F

/* An explanation is ruled out when it costs this much more than the best: 1 in 3000, which is
 * within the promise of `repaired`. */
#define RULED_OUT_COST 8.0F

static bool starts_gap(const struct slot *slots, size_t i) {
    return slots[i].slack > 0 && slot_is(&slots[i - 1], SLOT_HEARD);
}

static bool read_alike(const struct slot *a, const struct slot *b) {
    return slot_is(a, SLOT_HEARD) && slot_is(b, SLOT_HEARD) &&
           a->byte.values[0] == b->byte.values[0];
}

/* How many slots at the end of the run could be copies of one check. */
static size_t count_last_alike(const struct extent *extent) {
    const struct slot *last = &extent->slots[extent->count - 1];
    size_t alike = 1;
    while (alike < extent->count && alike < extent->layout->check_copies &&
           read_alike(last, last - alike))
        alike++;
    return alike;
}

static bool ends_in_all_copies(const struct extent *extent) {
    return extent->layout->check_copies > 1 &&
           count_last_alike(extent) == extent->layout->check_copies;
}

/* Whether the run ends as a block does: in tone, or with all the copies of a check. */
static bool ends_properly(const struct extent *extent) {
    return slot_is(&extent->slots[extent->count - 1], SLOT_BEFORE_TONE) ||
           ends_in_all_copies(extent);
}

/* When the copies of the check plainly begin too near the end of the run, the last of them were
 * lost, and no gap is to be stretched to make up for those. Data seldom ends in a row of more than
 * half as many. */
static size_t count_lost_copies(const struct extent *extent) {
    size_t copies = extent->layout->check_copies;
    size_t alike = count_last_alike(extent);
    if (2 * alike <= copies || alike >= copies || alike == extent->count)
        return 0;
    const struct slot *first = &extent->slots[extent->count - alike];
    for (const struct slot *slot = first - 1; slot < first + alike; slot++)
        if (slot->slack > 0)
            return 0;
    return slot_is_certain(first - 1) ? copies - alike : 0;
}

struct extent extent_measure(const struct frame_run *frame_run, size_t first) {
    struct extent extent = {&frame_run->format->layout, frame_run->slots + first,
                            frame_run->count - first};
    for (size_t i = 1; i < extent.count; i++) {
        if (starts_gap(extent.slots, i))
            extent.slack = hypotf(extent.slack, extent.slots[i].slack);
        extent.empty_slots += slot_is(&extent.slots[i], SLOT_HEARD) ? 0 : 1;
    }
    extent.lost_copies = count_lost_copies(&extent);
    return extent;
}

static float ending_cost(const struct extent *extent, size_t size) {
    const struct slot *slots = extent->slots;
    size_t copies = extent->layout->check_copies;
    if (size < extent->count) {
        const struct slot *last = &slots[size - 1];
        /* In hiss no frame is certain, so there an unclear one cannot clear a gap of suspicion. */
        bool turns_unclear =
            !slot_is_certain(last + 1) && (slot_is_certain(last) || extent->slack == 0);
        bool breaks_off = slot_is(last, SLOT_HEARD) && (last[1].slack > 0 || turns_unclear);
        bool copies_end =
            copies > 1 && read_alike(last, last + 1 - copies) && !read_alike(last, last + 1);
        bool copies_go_on = copies > 1 && read_alike(last, last + 1) &&
                            !read_alike(last, last + 1 - copies) && read_alike(last, last - 1) &&
                            extent->slack > 0;
        return (breaks_off && !copies_go_on) || copies_end ? OTHER_SIGNAL_FOLLOWS_COST
                                                           : RUNS_ON_COST;
    }
    if (size == extent->count)
        return 0;
    if (size - extent->count < copies &&
        !read_alike(&slots[size - copies], &slots[size - copies - 1]))
        return SPARE_COPIES_MISSING_COST;
    return ends_properly(extent) ? RECORDED_OVER_COST : CUT_SHORT_COST;
}

static size_t find_loosest_gap(const struct extent *extent) {
    size_t loosest = 0;
    for (size_t i = 1; i < extent->count; i++)
        if (starts_gap(extent->slots, i) &&
            (loosest == 0 || extent->slots[i].slack > extent->slots[loosest].slack))
            loosest = i;
    return loosest;
}

/* A pause inside a frame can leave one frame too many: a half on each side of the gap. */
static bool may_split_frame(const struct extent *extent, size_t size) {
    const struct slot *gap = &extent->slots[find_loosest_gap(extent)];
    return size + extent->empty_slots + 1 == extent->count &&
           slot_is(&extent->slots[extent->count - 1], SLOT_HEARD) &&
           (gap->slack > SLACK_STEPS / 2 || !slot_is(gap, SLOT_HEARD));
}

struct extent_fit extent_fit(const struct extent *extent, size_t size) {
    float ending = ending_cost(extent, size);
    float resizing = INFINITY;
    size -= extent->lost_copies;
    if (extent->slack > 0 && size != extent->count &&
        (size + extent->empty_slots >= extent->count ||
         (ending == RUNS_ON_COST && may_split_frame(extent, size))))
        resizing = slack_cost(extent->slack, (float)size - (float)extent->count);
    return (struct extent_fit){
        .cost = fminf(ending, resizing),
        .resizes_gaps = resizing < ending,
        .is_close_call = fabsf(resizing - ending) < RULED_OUT_COST,
        .runs_on = ending == RUNS_ON_COST && ending <= resizing,
    };
}

/* Slots are added to the loosest gap; they are taken from it, then from the gaps after it, and only
 * then from those before. */
static void copy_resized(const struct extent *extent, size_t size, struct slot *out) {
    size_t loosest = find_loosest_gap(extent);
    size_t surplus = extent->count > size ? extent->count - size : 0;
    size_t to = size;
    size_t empty_after = 0;
    for (size_t i = loosest; i < extent->count; i++)
        empty_after += slot_is(&extent->slots[i], SLOT_HEARD) ? 0 : 1;
    for (size_t i = extent->count; i-- > 0;) {
        const struct slot *slot = &extent->slots[i];
        bool is_empty = i > 0 && !slot_is(slot, SLOT_HEARD);
        if (is_empty && surplus > 0 && empty_after <= surplus)
            surplus--;
        else
            out[--to] = *slot;
        empty_after -= is_empty && empty_after > 0 ? 1 : 0;
        while (i == loosest && to > i && size > extent->count)
            out[--to] = (struct slot){.slack = slot->slack, .place = slot->place};
    }
}

/* Closes every gap, and makes one empty slot of the frames on each side of the loosest. */
static void copy_rejoined(const struct extent *extent, struct slot *out) {
    size_t loosest = find_loosest_gap(extent);
    bool is_joined = false;
    for (size_t i = 0, to = 0; i < extent->count; i++) {
        const struct slot *slot = &extent->slots[i];
        if (i > 0 && !slot_is(slot, SLOT_HEARD))
            continue;
        if (i >= loosest && !is_joined) {
            out[to - 1] = (struct slot){.slack = slot->slack, .place = out[to - 1].place};
            is_joined = true;
        } else {
            out[to++] = *slot;
        }
    }
}

/* Gaps whose size is in doubt. Each may really be longer. One may be shorter if it has empty slots,
 * or is a slip at which the recorder may have repeated a frame. */
struct loose_gaps {
    size_t count, shrinkable;
};

static void count_if_loose(const struct slot *slots, size_t i, bool any_gap_may_be_wrong,
                           struct loose_gaps *gaps) {
    if (starts_gap(slots, i) &&
        (any_gap_may_be_wrong || slack_cost(slots[i].slack, 1) < RULED_OUT_COST)) {
        gaps->count++;
        bool may_repeat = any_gap_may_be_wrong && slots[i].slack > SLACK_STEPS / 2;
        gaps->shrinkable += !slot_is(&slots[i], SLOT_HEARD) || may_repeat ? 1 : 0;
    }
}

/* A byte may belong at another address if a gap on one side of it can grow while one on the other
 * side shrinks; or if any gap before it is loose, and the block's length does not hold the end. */
static void mark_adrift(struct slot *slots, size_t size, bool any_gap_may_be_wrong,
                        bool end_is_held) {
    struct loose_gaps all = {0};
    for (size_t i = 1; i < size; i++)
        count_if_loose(slots, i, any_gap_may_be_wrong, &all);
    struct loose_gaps before = {0};
    for (size_t i = 1; i < size; i++) {
        count_if_loose(slots, i, any_gap_may_be_wrong, &before);
        bool may_be_later =
            before.count > 0 && (!end_is_held || all.shrinkable > before.shrinkable);
        bool may_be_earlier = before.shrinkable > 0 && all.count > before.count;
        if ((may_be_later || may_be_earlier) && slot_is(&slots[i], SLOT_HEARD))
            slots[i].flags |= SLOT_ADRIFT;
    }
}

/* One slip may gain a frame and another lose one, which leaves the length right and the bytes
 * between them shifted. Those that are adrift anyway are left for their content to place.
 * `has_slipped` says that some gap is not as long as its time. */
static void suspect_between_slips(struct slot *slots, size_t size, bool has_slipped) {
    size_t first = size, end = 0;
    bool shows_slip = has_slipped;
    for (size_t i = 1; i < size; i++) {
        bool is_slip = starts_gap(slots, i) && (has_slipped || slots[i].slack > SLACK_STEPS / 2);
        if (is_slip || slots[i].may_hide_slip) {
            first = i < first ? i : first;
            end = i;
        }
        shows_slip = shows_slip || is_slip;
    }
    for (size_t i = first; shows_slip && i < end; i++)
        slots[i].is_suspect = slots[i].is_suspect || !slot_is(&slots[i], SLOT_ADRIFT);
}

/* Any more doubt than a slip casts, or any less, has come from another take. */
static void lift_doubt_of_slip(struct slot *slot) {
    float doubt = soft_byte_error_probability(&slot->byte);
    if (doubt > ERASURE_REMOTE && doubt < 2 * ERASURE_SUSPECTED)
        slot->byte = soft_byte_of(slot->byte.values[0], ERASURE_REMOTE);
}

/* A gap that is too long for one frame, and yet holds only one, had time put into that frame. So
 * nothing was cut, and the frames beside it are whole. */
static void trust_beside_padding(struct slot *slots, size_t size) {
    for (size_t i = 1; i + 2 < size; i++) {
        struct slot *before = &slots[i - 1], *after = &slots[i + 1];
        if (!slots[i].may_be_padding || !slot_is(before, SLOT_HEARD) ||
            !slot_is(after, SLOT_HEARD) || before->slack > 0 || after[1].slack > 0)
            continue;
        lift_doubt_of_slip(before);
        lift_doubt_of_slip(after);
    }
}

static void mark_all_adrift(struct slot *slots, size_t count) {
    for (size_t i = 0; i < count; i++)
        slots[i].flags |= SLOT_ADRIFT;
}

static void lay_out_resized(const struct extent *extent, struct extent_fit fit, size_t size,
                            struct slot *out) {
    for (size_t i = 0; i < extent->lost_copies; i++)
        out[--size] = (struct slot){.place = extent->slots[extent->count - 1].place};
    if (size + extent->empty_slots < extent->count)
        copy_rejoined(extent, out);
    else
        copy_resized(extent, size, out);
    /* Gaps that must shrink, however unlikely that seemed, were silence from the recorder if the
     * copies of the check then fall into place. */
    bool was_padded = size < extent->count && ends_in_all_copies(extent);
    mark_adrift(out, size, true,
                was_padded ||
                    (fit.cost < SPLICE_COST && (ends_properly(extent) || !fit.is_close_call)));
    suspect_between_slips(out, size, fit.cost >= RULED_OUT_COST);
    if (ends_properly(extent))
        trust_beside_padding(out, size);
    /* When whole frames are missing, a slight gap is no evidence of where. */
    if (size > extent->count && fit.cost >= SPLICE_COST && extent->empty_slots == 0 &&
        extent->slots[find_loosest_gap(extent)].slack < SLACK_STEPS / 2)
        mark_all_adrift(out, size);
}

/* The copies of the check are all there, but begin late: a click or a repeated buffer has added a
 * frame somewhere before them. */
static bool has_spare_frames(const struct extent *extent, size_t size) {
    size_t copies = extent->layout->check_copies;
    return size < extent->count && extent->count - size < copies && ends_in_all_copies(extent) &&
           slot_is_certain(&extent->slots[extent->count - 1]) &&
           slot_is(&extent->slots[size - copies], SLOT_CLEAR) &&
           !read_alike(&extent->slots[size - copies], &extent->slots[extent->count - 1]);
}

size_t extent_lay_out(const struct extent *extent, size_t size, struct slot *out) {
    struct extent_fit fit = extent_fit(extent, size);
    if (fit.resizes_gaps) {
        lay_out_resized(extent, fit, size, out);
        return extent->count;
    }
    size_t used = size < extent->count ? size : extent->count;
    memcpy(out, extent->slots, used * sizeof *out);
    for (size_t i = used; i < size; i++)
        out[i] = (struct slot){.place = extent->slots[used - 1].place};
    mark_adrift(out, size, fit.is_close_call, fit.cost < EXTENT_GOOD_FIT && !fit.is_close_call);
    if (used < size && fit.cost >= EXTENT_GOOD_FIT) {
        /* A block that ends properly but early has lost whole frames, and nothing shows where. */
        size_t first = ends_properly(extent) ? 0 : used - 1;
        mark_all_adrift(out + first, used - first);
    }
    suspect_between_slips(out, used, false);
    if (size == extent->count && ends_properly(extent))
        trust_beside_padding(out, size);
    const bool has_spares = has_spare_frames(extent, size);
    if (has_spares)
        mark_all_adrift(out, size);
    /* A few spare frames stay with the block. Without them, it would seem to fit its length when it
     * is merged with another take and read again. */
    const bool runs_on_briefly = fit.runs_on && extent->count - size < SHORTEST_FRAGMENT;
    return has_spares || runs_on_briefly ? extent->count : used;
}
