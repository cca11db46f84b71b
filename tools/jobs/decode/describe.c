#include "tools/jobs/decode/describe.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

struct description describe_name(const struct recovered_file *file) {
    struct description name;
    safe_text_escape(name.text, sizeof name.text, file->record.name.bytes,
                     file->record.name.length);
    return name;
}

struct description describe_range(const struct recovered_file *file, struct byte_range range) {
    struct description addresses;
    const uint32_t first = file->record.start + (uint32_t)range.first;
    const uint32_t last = file->record.start + (uint32_t)range.last;
    if (first == last)
        snprintf(addresses.text, sizeof addresses.text, "%04" PRIX32, first);
    else
        snprintf(addresses.text, sizeof addresses.text, "%04" PRIX32 "-%04" PRIX32, first, last);
    return addresses;
}

struct description describe_addresses(const struct recovered_file *file) {
    if (!file->has_address)
        return (struct description){""};
    const size_t size = file->record.size;
    return describe_range(file, (struct byte_range){0, size > 0 ? size - 1 : 0});
}

struct description describe_time(double seconds) {
    struct description duration;
    const int whole = (int)lround(fmin(fmax(seconds, 0), 1e9));
    if (whole >= 3600)
        snprintf(duration.text, sizeof duration.text, "%d:%02d:%02d", whole / 3600, whole / 60 % 60,
                 whole % 60);
    else
        snprintf(duration.text, sizeof duration.text, "%d:%02d", whole / 60, whole % 60);
    return duration;
}

bool describe_is_new_pass(const struct recovered_file *file, size_t index) {
    const struct tape_place place = file->takes[index].place;
    for (size_t i = 0; i < index; i++) {
        const struct recovered_take *earlier = &file->takes[i];
        if (earlier->place.recording == place.recording &&
            earlier->place.channel != place.channel && place.seconds < earlier->end_seconds)
            return false;
    }
    return true;
}

struct unread_description describe_unread(const struct unread_span *span) {
    struct unread_description description = {"signal that is like data, but gave no file"};
    if (span->missing)
        snprintf(description.text, sizeof description.text, "a %s loader, whose program is missing",
                 span->missing->name);
    return description;
}
