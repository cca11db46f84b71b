#include "libtape/formats/turbo/index.h"

#include <string.h>
#include <zlib.h>

#define SIGNATURE "TURBO"

enum { SIGNATURE_SIZE = sizeof SIGNATURE - 1, CRC_SIZE = 4, LONGEST_MS = 200 * 1000 };

uint32_t index_crc(const uint8_t *data, size_t size) {
    return (uint32_t)crc32(0, data, (uInt)size);
}

size_t index_page_count(const struct index_segment *segment) {
    return (segment->stored_size + INDEX_PAGE_SIZE - 1) / INDEX_PAGE_SIZE;
}

size_t index_page_size(const struct index_segment *segment, size_t page) {
    size_t left = segment->stored_size - page * INDEX_PAGE_SIZE;
    return left < INDEX_PAGE_SIZE ? left : INDEX_PAGE_SIZE;
}

void index_add_segment(struct turbo_index *index, const struct program_segment *segment,
                       const struct bytes *stored, size_t stream_offset) {
    struct index_segment *entry = &index->segments[index->segment_count++];
    *entry = (struct index_segment){
        .start = segment->start,
        .size = segment->size,
        .stored_size = stored->size,
        .stream_offset = stream_offset,
        .crc = index_crc(segment->data, segment->size),
        .first_page = index->page_count,
    };
    for (size_t page = 0; page < index_page_count(entry); page++) {
        const uint8_t *data = stored->data + page * INDEX_PAGE_SIZE;
        size_t size = index_page_size(entry, page);
        index->pages[index->page_count++] =
            (struct index_page){{data[0], size > 1 ? data[1] : 0}, index_crc(data, size)};
    }
}

static void write_segment(const struct turbo_index *index, const struct index_segment *segment,
                          struct bytes *out) {
    bytes_push_le(out, segment->start, 2);
    bytes_push_le(out, (uint32_t)segment->size - 1, 2);
    bytes_push_le(out, (uint32_t)segment->stored_size - 1, 2);
    bytes_push(out, (uint8_t)segment->stream_offset);
    bytes_push_le(out, segment->crc, CRC_SIZE);
    for (size_t i = 0; i < index_page_count(segment); i++) {
        const struct index_page *page = &index->pages[segment->first_page + i];
        bytes_append(out, page->opening, sizeof page->opening);
        bytes_push_le(out, page->crc, CRC_SIZE);
    }
}

void index_write(const struct turbo_index *index, struct bytes *out) {
    size_t start = out->size;
    bytes_append(out, SIGNATURE, SIGNATURE_SIZE);
    bytes_push(out, INDEX_VERSION);
    bytes_push_le(out, 0, 2);
    bytes_push_le(out, index->wait_ms, 3);
    bytes_push_le(out, index->length_ms, 3);
    bytes_push(out, index->has_entry);
    bytes_push_le(out, index->has_entry ? index->entry : 0, 2);
    bytes_push(out, (uint8_t)index->name.length);
    bytes_append(out, index->name.bytes, index->name.length);
    bytes_push(out, (uint8_t)index->segment_count);
    for (size_t i = 0; i < index->segment_count; i++)
        write_segment(index, &index->segments[i], out);
    if (!out->failed) {
        size_t size = out->size - start + CRC_SIZE;
        out->data[start + INDEX_PREFIX_SIZE - 2] = (uint8_t)size;
        out->data[start + INDEX_PREFIX_SIZE - 1] = (uint8_t)(size >> 8);
        bytes_push_le(out, index_crc(out->data + start, size - CRC_SIZE), CRC_SIZE);
    }
}

size_t index_size(const uint8_t prefix[INDEX_PREFIX_SIZE]) {
    size_t size = bytes_read_le(prefix + INDEX_PREFIX_SIZE - 2, 2);
    bool is_index = memcmp(prefix, SIGNATURE, SIGNATURE_SIZE) == 0 &&
                    prefix[SIGNATURE_SIZE] == INDEX_VERSION &&
                    size >= INDEX_PREFIX_SIZE + CRC_SIZE && size <= INDEX_MOST_SIZE;
    return is_index ? size : 0;
}

struct cursor {
    const uint8_t *bytes;
    size_t left;
    bool ran_out;
};

static uint32_t next_number(struct cursor *cursor, size_t size) {
    cursor->ran_out |= size > cursor->left;
    if (cursor->ran_out)
        return 0;
    cursor->bytes += size;
    cursor->left -= size;
    return bytes_read_le(cursor->bytes - size, size);
}

/* Segments that rise and do not overlap cannot have more than INDEX_MOST_PAGES. */
static bool read_segment(struct cursor *cursor, size_t lowest_start, struct turbo_index *index,
                         struct index_segment *segment) {
    segment->start = (uint16_t)next_number(cursor, 2);
    segment->size = next_number(cursor, 2) + 1;
    segment->stored_size = next_number(cursor, 2) + 1;
    segment->stream_offset = next_number(cursor, 1);
    segment->crc = next_number(cursor, CRC_SIZE);
    segment->first_page = index->page_count;
    if (segment->start < lowest_start || segment->start + segment->size > PROGRAM_ADDRESS_SPACE ||
        segment->stored_size > segment->size || segment->stream_offset >= segment->stored_size)
        return false;
    for (size_t i = 0; i < index_page_count(segment); i++) {
        struct index_page *page = &index->pages[index->page_count++];
        page->opening[0] = (uint8_t)next_number(cursor, 1);
        page->opening[1] = (uint8_t)next_number(cursor, 1);
        page->crc = next_number(cursor, CRC_SIZE);
    }
    return true;
}

static bool read_fields(struct cursor *cursor, struct turbo_index *index) {
    index->wait_ms = next_number(cursor, 3);
    index->length_ms = next_number(cursor, 3);
    index->has_entry = next_number(cursor, 1) != 0;
    index->entry = (uint16_t)next_number(cursor, 2);
    index->name = (struct record_name){.length = next_number(cursor, 1)};
    if (index->wait_ms + index->length_ms > LONGEST_MS || index->name.length > RECORD_NAME_MAX)
        return false;
    for (size_t i = 0; i < index->name.length; i++)
        index->name.bytes[i] = (uint8_t)next_number(cursor, 1);
    index->segment_count = next_number(cursor, 1);
    index->page_count = 0;
    size_t lowest_start = 0;
    for (size_t i = 0; i < index->segment_count; i++) {
        if (!read_segment(cursor, lowest_start, index, &index->segments[i]))
            return false;
        lowest_start = index->segments[i].start + index->segments[i].size;
    }
    return index->segment_count > 0 && !cursor->ran_out;
}

bool index_read(const uint8_t *bytes, size_t size, struct turbo_index *index) {
    if (size < INDEX_PREFIX_SIZE || index_size(bytes) != size ||
        index_crc(bytes, size - CRC_SIZE) != bytes_read_le(bytes + size - CRC_SIZE, CRC_SIZE))
        return false;
    struct cursor cursor = {.bytes = bytes + INDEX_PREFIX_SIZE,
                            .left = size - INDEX_PREFIX_SIZE - CRC_SIZE};
    return read_fields(&cursor, index);
}
