#include "tools/jobs/decode/labels.h"

#include <math.h>

#include "tools/jobs/decode/describe.h"

static void start_label(struct bytes *out, const struct recovered_tape *tape,
                        struct tape_place place, double end_seconds) {
    double offset = 0;
    for (size_t i = 0; i < place.recording; i++)
        offset += tape->recordings[i].seconds;
    bytes_printf(out, "%.6f\t%.6f\t", offset + place.seconds,
                 offset + fmax(end_seconds, place.seconds));
}

static void add_word(struct bytes *out, const char *word) {
    if (word[0])
        bytes_printf(out, " %s", word);
}

/* Bytes of one range may be clearest in different takes; the label stays in its first byte's. */
static double range_end_seconds(const struct recovered_file *file, struct byte_range range) {
    const double longest_gap = 3; /* between Acorn blocks */
    struct tape_place end = file->bytes[range.first].place;
    for (size_t i = range.first + 1; i <= range.last + 1 && i < file->record.size; i++) {
        const struct tape_place place = file->bytes[i].place;
        if (place.recording == end.recording && place.seconds > end.seconds &&
            place.seconds < end.seconds + longest_gap)
            end = place;
    }
    return end.seconds;
}

static void add_file_labels(struct bytes *out, const struct recovered_tape *tape, size_t index) {
    const struct recovered_file *file = &tape->files[index];
    for (size_t i = 0; i < file->take_count; i++) {
        if (!describe_is_new_pass(file, i))
            continue;
        start_label(out, tape, file->takes[i].place, file->takes[i].end_seconds);
        bytes_printf(out, "%zu: %s", index + 1, file->format->name);
        add_word(out, describe_name(file).text);
        add_word(out, describe_addresses(file).text);
        bytes_printf(out, " %s\n", recovered_status_name(file->status));
    }
    for (size_t i = 0; i < file->doubtful_count; i++) {
        const struct byte_range range = file->doubtful[i];
        start_label(out, tape, file->bytes[range.first].place, range_end_seconds(file, range));
        bytes_printf(out, "%zu: doubtful %s\n", index + 1, describe_range(file, range).text);
    }
}

void labels_write(struct bytes *out, const struct recovered_tape *tape) {
    for (size_t i = 0; i < tape->file_count; i++)
        add_file_labels(out, tape, i);
    for (size_t i = 0; i < tape->unread_count; i++) {
        start_label(out, tape, tape->unread[i].place, tape->unread[i].end_seconds);
        bytes_printf(out, "unread: %s\n", describe_unread(&tape->unread[i]).text);
    }
}
