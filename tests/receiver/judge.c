#include "tests/receiver/judge.h"

#include <math.h>
#include <string.h>

size_t judge_trusted_bytes(const struct recovered_file *file) {
    size_t trusted = file->record.size;
    for (size_t i = 0; i < file->doubtful_count; i++)
        trusted -= file->doubtful[i].last - file->doubtful[i].first + 1;
    return trusted;
}

const char *judge_form(const struct recovered_file *file) {
    for (size_t i = 0, next = 0; i < file->doubtful_count; next = file->doubtful[i++].last + 1) {
        const struct byte_range *range = &file->doubtful[i];
        if (range->first < next || range->last < range->first || range->last >= file->record.size)
            return "its doubtful ranges are out of order or outside it";
    }
    if (file->status != RECOVERED_DAMAGED &&
        (file->doubtful_count > 0 || file->address_is_doubtful || file->missing_block_count > 0))
        return "it has doubts, but is not called damaged";
    if (file->address_is_doubtful && judge_trusted_bytes(file) > 0)
        return "its address is doubtful, but some of its bytes are not";
    if (file->take_count == 0 || file->record.name.length > RECORD_NAME_MAX)
        return "it has no take, or too long a name";
    if (file->format->address_bits == 16 && file->record.start + file->record.size > 0x10000)
        return "it runs past FFFF";
    for (size_t i = 0; i < file->record.size; i++) {
        const struct recovered_byte *byte = &file->bytes[i];
        if (!(byte->error_probability >= 0 && byte->error_probability <= 1) ||
            !isfinite(byte->place.seconds))
            return "a byte's doubt is no probability, or its time no number";
    }
    return NULL;
}

static bool holds_run(const struct original *original, const struct recovered_file *file,
                      size_t first, size_t end) {
    const uint8_t *run = file->record.data + first;
    size_t size = end - first;
    if (!original_is_raw(original))
        return end <= original->size && memcmp(original->data + first, run, size) == 0;
    for (size_t at = 0; at + size <= original->size; at++)
        if (memcmp(original->data + at, run, size) == 0)
            return true;
    return false;
}

static bool holds_trusted_runs(const struct original *original, const struct recovered_file *file) {
    size_t first = 0;
    for (size_t i = 0; i <= file->doubtful_count; i++) {
        bool is_last = i == file->doubtful_count;
        size_t end = is_last ? file->record.size : file->doubtful[i].first;
        if (end > first && !holds_run(original, file, first, end))
            return false;
        first = is_last ? end : file->doubtful[i].last + 1;
    }
    return true;
}

static bool has_same_name(const struct record *record, const struct original *original) {
    return record->name.length == original->name.length &&
           memcmp(record->name.bytes, original->name.bytes, original->name.length) == 0;
}

const char *judge_claims(const struct recovered_file *file, const struct original *original) {
    const struct record *record = &file->record;
    bool is_good = file->status != RECOVERED_DAMAGED;
    if (!is_good && judge_trusted_bytes(file) == 0)
        return NULL;
    if (strcmp(file->format->name, original->format.name) != 0)
        return "the format is wrong";
    if (record->start != original->start || (file->has_exec && record->exec != original->exec))
        return "an address is wrong";
    if (is_good && !original_is_raw(original) && record->size != original->size)
        return "the size is wrong";
    if (!holds_trusted_runs(original, file))
        return is_good ? "a byte is wrong" : "a wrong byte is not listed as doubtful";
    return file->name_is_doubtful || has_same_name(record, original) ? NULL : "the name is wrong";
}

bool judge_is_whole(const struct recovered_file *file, const struct original *original) {
    return file->status != RECOVERED_DAMAGED && file->record.size == original->size &&
           judge_claims(file, original) == NULL;
}
