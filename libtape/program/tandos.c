/* TANDOS disk images: 256-byte sectors in order of track, with no header and no checksums.
 * docs/program-files.md describes the layout. */
#include "libtape/program/reader.h"

#include <string.h>

#define CURE "get another image of the disk"

enum { SECTOR_SIZE = 256, FEWEST_TRACKS = 35, MOST_TRACKS = 80, LINK_SIZE = 2 };
enum { FEWEST_SECTORS = 9, MOST_SECTORS = 10, MOST_FILES = MOST_TRACKS * MOST_SECTORS };
enum { DIRECTORY_AT = 0x12, TITLE_AT = 0x18, TITLE_SIZE = 9 }; /* in the first sector */
enum { ENTRIES_AT = 3, ENTRY_SIZE = 16 };                      /* in a directory sector */
enum { STEM_SIZE = 6, EXTENSION_SIZE = 3, LENGTH_AT = 9, FIRST_AT = 11, LAST_AT = 13 }; /* entry */
enum { PAGE_AT = 1, START_AT = 2, END_AT = 4, ENTRY_POINT_AT = 6, ADDRESS_RECORD_SIZE = 8 };
enum { MARK_PADDING = 0x00, MARK_ADDRESS = 0xFF };

struct disk {
    const uint8_t *data;
    size_t tracks, sectors_per_track;
    const uint8_t *entries[MOST_FILES];
    size_t file_count;
    bool directory_is_whole;
};

/* NULL if the disk has no such sector. Sectors count from 1, and tracks from 0. */
static const uint8_t *sector_at(const struct disk *disk, size_t track, size_t sector) {
    if (sector == 0 || sector > disk->sectors_per_track || track >= disk->tracks)
        return NULL;
    return disk->data + (track * disk->sectors_per_track + sector - 1) * SECTOR_SIZE;
}

/* A link between sectors has the track first. A directory's pointer has the sector first. */
static const uint8_t *follow_link(const struct disk *disk, const uint8_t *link) {
    return sector_at(disk, link[0], link[1]);
}

static const uint8_t *follow_pointer(const struct disk *disk, const uint8_t *pointer) {
    return sector_at(disk, pointer[1], pointer[0]);
}

static void read_directory(struct disk *disk) {
    bool seen[MOST_TRACKS * MOST_SECTORS] = {false};
    const uint8_t *sector = follow_pointer(disk, disk->data + DIRECTORY_AT);
    for (; sector && !seen[(sector - disk->data) / SECTOR_SIZE];
         sector = follow_link(disk, sector)) {
        seen[(sector - disk->data) / SECTOR_SIZE] = true;
        for (size_t at = ENTRIES_AT; at + ENTRY_SIZE <= SECTOR_SIZE; at += ENTRY_SIZE) {
            if (sector[at] != 0 && disk->file_count == MOST_FILES)
                return;
            if (sector[at] != 0)
                disk->entries[disk->file_count++] = sector + at;
        }
        disk->directory_is_whole = sector[1] == 0;
    }
}

/* Whether the file's chain of sectors is as long as its entry says, and ends where it says. */
static bool chain_is_sound(const struct disk *disk, const uint8_t *entry) {
    const size_t length = bytes_read_le(entry + LENGTH_AT, 2);
    if (length == 0 || length > disk->tracks * disk->sectors_per_track)
        return false;
    const uint8_t *sector = follow_pointer(disk, entry + FIRST_AT);
    for (size_t i = 1; sector && i < length; i++)
        sector = follow_link(disk, sector);
    return sector && sector[1] == 0 && sector == follow_pointer(disk, entry + LAST_AT);
}

/* The size does not settle the geometry: 40 tracks of 9 sectors are also 36 of 10. This takes the
 * one under which more files are sound. `disk` has no tracks if the size fits neither. Returns
 * whether there is evidence of TANDOS: a sound file, or an empty directory. */
static bool open_disk(const struct program_source *source, struct disk *disk) {
    *disk = (struct disk){0};
    size_t best = 0;
    for (size_t per_track = MOST_SECTORS; per_track >= FEWEST_SECTORS; per_track--) {
        const size_t tracks = source->size / (per_track * SECTOR_SIZE);
        if (source->size % (per_track * SECTOR_SIZE) != 0 || tracks < FEWEST_TRACKS ||
            tracks > MOST_TRACKS)
            continue;
        struct disk trial = {source->data, tracks, per_track};
        read_directory(&trial);
        size_t evidence = trial.directory_is_whole && trial.file_count == 0;
        for (size_t i = 0; i < trial.file_count; i++)
            evidence += chain_is_sound(&trial, trial.entries[i]) ? 2 : 0;
        if (disk->tracks == 0 || evidence > best) {
            *disk = trial;
            best = evidence;
        }
    }
    return best > 0;
}

static size_t unpadded_length(const uint8_t *text, size_t length) {
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == 0))
        length--;
    return length;
}

static bool recognise(const struct program_reader *reader) {
    struct disk disk;
    return open_disk(reader->source, &disk);
}

static bool list_files(const struct program_source *source, struct program_directory *directory) {
    struct disk disk;
    if (!open_disk(source, &disk))
        return false;
    *directory = (struct program_directory){.count = disk.file_count};
    memcpy(directory->title, disk.data + TITLE_AT,
           unpadded_length(disk.data + TITLE_AT, TITLE_SIZE));
    return true;
}

static void take_name(const uint8_t *entry, struct program *program) {
    const size_t stem = unpadded_length(entry, STEM_SIZE);
    const size_t extension = unpadded_length(entry + STEM_SIZE, EXTENSION_SIZE);
    memcpy(program->name, entry, stem);
    program->name[stem] = extension > 0 ? '.' : '\0';
    memcpy(program->name + stem + 1, entry + STEM_SIZE, extension);
}

/* The addresses that the last address record promised, and that are not yet filled. */
struct extent {
    bool is_open;
    size_t next, end;
};

static bool close_extent(const struct program_reader *reader, const struct extent *extent,
                         struct tape_error *error) {
    return !extent->is_open || extent->next == extent->end + 1 ||
           reader_fail(reader, error,
                       "file %zu should end at %04zX, but its bytes end at %04zX; " CURE,
                       reader->file, extent->end, (extent->next - 1) & UINT16_MAX);
}

static void open_extent(struct program_reader *reader, const uint8_t *record,
                        struct extent *extent) {
    *extent = (struct extent){true, bytes_read_le(record + START_AT, 2),
                              bytes_read_le(record + END_AT, 2)};
    const uint16_t entry = (uint16_t)bytes_read_le(record + ENTRY_POINT_AT, 2);
    if (entry != 0) {
        reader->program->has_entry = true;
        reader->program->entry = entry;
    }
    if (record[PAGE_AT] != 0)
        reader_warn(reader, "file %zu puts %04zX-%04zX in RAM page %u; the page is not kept",
                    reader->file, extent->next, extent->end, record[PAGE_AT]);
}

static bool read_sector(struct program_reader *reader, const uint8_t *sector, struct extent *extent,
                        struct tape_error *error) {
    for (size_t at = LINK_SIZE; at < SECTOR_SIZE;) {
        /* A file's first record is an address record, whatever its mark. */
        const bool is_address = !extent->is_open || sector[at] == MARK_ADDRESS;
        const size_t size = is_address ? ADDRESS_RECORD_SIZE : 1U + sector[at];
        if (at + size > SECTOR_SIZE)
            return reader_fail(reader, error,
                               "file %zu has a record that overruns its sector, so it is damaged "
                               "or is not a program",
                               reader->file);
        if (is_address) {
            if (!close_extent(reader, extent, error))
                return false;
            open_extent(reader, sector + at, extent);
        } else if (sector[at] != MARK_PADDING) {
            if (!reader_store(reader, extent->next, sector + at + 1, sector[at], error))
                return false;
            extent->next += sector[at];
        }
        at += size;
    }
    return true;
}

static bool read_file(struct program_reader *reader, struct tape_error *error) {
    struct disk disk;
    open_disk(reader->source, &disk);
    if (disk.tracks == 0)
        return reader_fail(reader, error,
                           "%zu bytes is not the size of a TANDOS image, which has 35 to 80 tracks "
                           "of 9 or 10 sectors of 256 bytes; " CURE,
                           reader->source->size);
    if (disk.file_count == MOST_FILES && !disk.directory_is_whole)
        return reader_fail(reader, error,
                           "its directory lists more than %d files, which no disk can hold; " CURE,
                           MOST_FILES);
    if (disk.file_count == 0)
        return reader_fail(reader, error, "%s",
                           disk.directory_is_whole ? "the disk is empty"
                                                   : "has no TANDOS directory; " CURE);
    if (reader->source->file == 0 && disk.file_count > 1)
        return reader_fail(reader, error, "is a disk of %zu files; choose one with --file N",
                           disk.file_count);
    if (reader->file > disk.file_count)
        return reader_fail(reader, error, "has no file %zu; the last is %zu", reader->file,
                           disk.file_count);
    if (!disk.directory_is_whole)
        reader_warn(reader, "its directory is broken after file %zu", disk.file_count);

    const uint8_t *entry = disk.entries[reader->file - 1];
    take_name(entry, reader->program);
    if (!chain_is_sound(&disk, entry))
        return reader_fail(reader, error,
                           "the sectors of file %zu are not linked as the directory says; " CURE,
                           reader->file);
    struct extent extent = {0};
    for (const uint8_t *sector = follow_pointer(&disk, entry + FIRST_AT); sector;
         sector = follow_link(&disk, sector))
        if (!read_sector(reader, sector, &extent, error))
            return false;
    return close_extent(reader, &extent, error);
}

const struct program_format program_format_tandos = {
    .id = "tandos",
    .title = "TANDOS disk image",
    .extensions = (const char *const[]){".img", ".dsk", NULL},
    .recognise = recognise,
    .list = list_files,
    .read = read_file,
};
