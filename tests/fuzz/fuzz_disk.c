/* The binary program files that random bytes would never get into: a TANDOS image, which must have
 * a disk's size, and a .mtb, which must have a good CRC. */
#include "tests/fuzz/fuzz.h"

#include "libtape/program/file.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* 40 tracks of 9 sectors, or 36 of 10. */
enum { SECTOR_SIZE = 256, IMAGE_SIZE = 360 * SECTOR_SIZE, PIECE_SIZE = 48, FILES_READ = 4 };

static struct program program;
static struct program_report report;

/* Each piece of the input starts a sector, so that a short input can link many of them. */
static void read_as_disk(const uint8_t *data, size_t size) {
    uint8_t *image = calloc(1, IMAGE_SIZE);
    if (!image)
        return;
    for (size_t at = 0; at < size && at / PIECE_SIZE < IMAGE_SIZE / SECTOR_SIZE; at += PIECE_SIZE)
        memcpy(image + at / PIECE_SIZE * SECTOR_SIZE, data + at,
               size - at < PIECE_SIZE ? size - at : PIECE_SIZE);
    struct program_source source = {"disk", image, IMAGE_SIZE, &program_format_tandos};
    struct program_directory directory = {0};
    const bool is_disk = program_list(&source, &directory);
    for (source.file = 0; source.file <= directory.count + 1 && source.file <= FILES_READ;
         source.file++)
        if (program_read(&source, &program, &report, NULL) &&
            (!is_disk || source.file > directory.count || program_size(&program) == 0))
            abort();
    free(image);
}

static void read_as_mtb(const uint8_t *data, size_t size) {
    struct bytes file = {0}, again = {0};
    bytes_append(&file, "MTB1\x14\0\x01\x04", 8);
    bytes_push_le(&file, (uint32_t)size, 2);
    bytes_fill(&file, 0, 6);
    bytes_push_le(&file, (uint32_t)crc32_z(0, data, size), 4);
    bytes_append(&file, data, size);
    const struct program_source source = {"mtb", file.data, file.size, &program_format_mtb};
    if (program_read(&source, &program, &report, NULL) &&
        program_format_mtb.write(&program, &again, NULL) &&
        (again.size != file.size || memcmp(again.data + again.size - size, data, size) != 0))
        abort();
    bytes_free(&file);
    bytes_free(&again);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size > 0) {
        read_as_disk(data, size);
        read_as_mtb(data, size);
    }
    return 0;
}
