#include "libtape/formats/turbo/take.h"

#include "libtape/formats/turbo/block.h"
#include "libtape/formats/turbo/packing.h"

#include <stdlib.h>
#include <string.h>

void take_start(struct take *take, struct take_timing timing) {
    take->timing = timing;
    take->found_count = 0;
    memset(take->pages, 0, sizeof take->pages);
}

bool take_is_complete(const struct take *take) {
    return take->found_count == take->index.page_count;
}

/* Returns the cycle that follows the bytes. */
static size_t read_at(const struct bytes *kinds, size_t cycle, uint8_t *data, size_t size) {
    return cycle + code_read(kinds->data + cycle, kinds->size - cycle, data, size);
}

static void expect_page(struct take_page *page, size_t cycle) {
    if (!page->is_found)
        *page = (struct take_page){.is_placed = true, .cycle = cycle};
}

static size_t stored_offset(const struct index_segment *segment) {
    return segment->size - segment->stored_size;
}

/* A header shows where a first page starts, even one that is damaged. */
static void look_for_header(struct take *take, const struct bytes *kinds, size_t cycle) {
    uint8_t header[BLOCK_DATA_OFFSET];
    size_t end = read_at(kinds, cycle, header, sizeof header);
    uint16_t address;
    if (!block_read_address(header, &address))
        return;
    for (size_t i = 0; i < take->index.segment_count; i++) {
        const struct index_segment *segment = &take->index.segments[i];
        if (segment->start + stored_offset(segment) == address)
            expect_page(&take->pages[segment->first_page], end);
    }
}

static void look_for_page(struct take *take, const struct bytes *kinds, size_t cycle,
                          const struct index_segment *segment, size_t page) {
    size_t number = segment->first_page + page, size = index_page_size(segment, page);
    uint8_t data[INDEX_PAGE_SIZE];
    size_t end = read_at(kinds, cycle, data, size);
    if (index_crc(data, size) == take->index.pages[number].crc) {
        take->pages[number] = (struct take_page){true, true, cycle};
        take->found_count++;
        if (page + 1 < index_page_count(segment))
            expect_page(&take->pages[number + 1], end);
    }
}

void take_look(struct take *take, const struct bytes *kinds, size_t cycle) {
    uint8_t opening[2];
    read_at(kinds, cycle, opening, sizeof opening);
    if (opening[0] == BLOCK_MARK)
        look_for_header(take, kinds, cycle);
    for (size_t i = 0; i < take->index.segment_count; i++) {
        const struct index_segment *segment = &take->index.segments[i];
        for (size_t page = 0, pages = index_page_count(segment); page < pages; page++) {
            size_t number = segment->first_page + page;
            const uint8_t *wanted = take->index.pages[number].opening;
            if (wanted[0] == opening[0] && !take->pages[number].is_found &&
                (wanted[1] == opening[1] || index_page_size(segment, page) == 1))
                look_for_page(take, kinds, cycle, segment, page);
        }
    }
}

/* Puts the stored bytes where the machine would. A damaged page is read from where it should
 * start, which is right as far as the damage. */
static void gather(const struct take *take, const struct bytes *kinds,
                   const struct index_segment *segment, uint8_t *data, bool *trusted) {
    for (size_t i = 0; i < index_page_count(segment); i++) {
        const struct take_page *page = &take->pages[segment->first_page + i];
        size_t offset = stored_offset(segment) + i * INDEX_PAGE_SIZE;
        size_t size = index_page_size(segment, i);
        if (page->is_placed)
            read_at(kinds, page->cycle, data + offset, size);
        memset(trusted + offset, page->is_found, size);
    }
}

/* What a stream makes is as good as the stream up to its first damage, and unknown after that. */
static void expand(const struct index_segment *segment, uint8_t *data, bool *trusted) {
    size_t stream = stored_offset(segment) + segment->stream_offset;
    size_t sound = stream;
    while (sound < segment->size && trusted[sound])
        sound++;
    bool is_whole;
    size_t made = packing_unpack(data, segment->size, stream, sound, &is_whole);
    memset(trusted, true, made);
    if (!is_whole) {
        memset(data + made, 0, segment->size - made);
        memset(trusted + made, false, segment->size - made);
    }
}

static bool report_segment(const struct take *take, const struct bytes *kinds,
                           const struct index_segment *segment, struct heard_record heard,
                           listener_found *found, void *context) {
    uint8_t *data = calloc(segment->size, sizeof *data);
    bool *trusted = calloc(segment->size, sizeof *trusted);
    bool succeeded = data != NULL && trusted != NULL;
    if (succeeded) {
        gather(take, kinds, segment, data, trusted);
        if (segment->stored_size < segment->size)
            expand(segment, data, trusted);
        if (memchr(trusted, false, segment->size) == NULL &&
            index_crc(data, segment->size) != segment->crc)
            memset(trusted, false, segment->size);
        heard.record.start = segment->start;
        heard.record.data = data;
        heard.record.size = segment->size;
        heard.trusted = trusted;
        heard.identity = segment->crc;
        succeeded = found(context, &heard);
    }
    free(data);
    free(trusted);
    return succeeded;
}

bool take_report(const struct take *take, const struct bytes *kinds, listener_found *found,
                 void *context) {
    const struct heard_record heard = {
        .record = {.name = take->index.name, .exec = take->index.entry},
        .has_exec = take->index.has_entry,
        .start_seconds = take->timing.start_seconds,
        .end_seconds = take->timing.end_seconds,
        .speed = take->timing.speed,
    };
    for (size_t i = 0; i < take->index.segment_count; i++)
        if (!report_segment(take, kinds, &take->index.segments[i], heard, found, context))
            return false;
    return true;
}
