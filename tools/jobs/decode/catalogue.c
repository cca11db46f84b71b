#include "tools/jobs/decode/catalogue.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "tools/jobs/decode/describe.h"
#include "tools/jobs/decode/doubts.h"

enum { FORMAT_WIDTH = 9, NAME_WIDTH = 8, ADDRESS_WIDTH = 9, STATUS_WIDTH = 8, MOST_LISTED = 12 };

static int wider(int a, int b) {
    return a > b ? a : b;
}

static void put(const struct catalogue *out, const char *text) {
    out->put(out->context, CATALOGUE_PLAIN, text);
}

/* For anything but a path, which may be too long. */
__attribute__((format(printf, 2, 3))) static void put_formatted(const struct catalogue *out,
                                                                const char *format, ...) {
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    put(out, text);
}

struct columns {
    char text[192];
};

static struct columns lay_out(const struct catalogue *out, const char *format, const char *name,
                              const char *addresses) {
    struct columns columns;
    snprintf(columns.text, sizeof columns.text, "  %-*s  %-*s  %-*s",
             wider(out->format_width, FORMAT_WIDTH), format, wider(out->name_width, NAME_WIDTH),
             name[0] ? name : "-", wider(out->address_width, ADDRESS_WIDTH),
             addresses[0] ? addresses : "-");
    return columns;
}

void catalogue_write_heading(const struct catalogue *out) {
    char text[256];
    snprintf(text, sizeof text, "%3s  %7s%s  %6s  Status%s", "#", "Time",
             lay_out(out, "Format", "Name", "Addresses").text, "Bytes",
             out->has_paths ? "    Saved as" : "");
    out->put(out->context, CATALOGUE_HEADING, text);
    put(out, "\n");
}

static void start_remark(const struct catalogue *out, const char *text) {
    put_formatted(out, "%14s%s", "", text);
}

static void end_list(const struct catalogue *out, size_t count) {
    if (count > MOST_LISTED)
        put_formatted(out, " and %zu more, which --json lists", count - MOST_LISTED);
    put(out, "\n");
}

/* Returns whether there are any. */
static bool put_doubts(const struct catalogue *out, const char *title, struct doubt_walk walk) {
    size_t count = 0;
    for (; doubt_next(&walk); count++) {
        if (count == 0)
            start_remark(out, title);
        if (count < MOST_LISTED)
            put_formatted(out, " %s", describe_range(walk.file, walk.range).text);
    }
    if (count > 0)
        end_list(out, count);
    return count > 0;
}

static void put_losses(const struct catalogue *out, const struct recovered_file *file) {
    if (file->doubtful_count > 0) {
        start_remark(out, file->has_address ? "doubtful:" : "doubtful offsets:");
        for (size_t i = 0; i < file->doubtful_count && i < MOST_LISTED; i++)
            put_formatted(out, " %s", describe_range(file, file->doubtful[i]).text);
        end_list(out, file->doubtful_count);
    }
    if (put_doubts(out, "  read clearly, place unsure:", (struct doubt_walk){file, DOUBT_UNPLACED}))
        put_doubts(out, "  unreadable:", (struct doubt_walk){file, DOUBT_UNREADABLE});
    if (file->missing_block_count > 0) {
        start_remark(out, "missing blocks (hex):");
        for (size_t i = 0; i < file->missing_block_count && i < MOST_LISTED; i++)
            put_formatted(out, " %02X", file->missing_blocks[i]);
        end_list(out, file->missing_block_count);
    }
    if (file->address_is_doubtful)
        start_remark(out, file->has_address ? "the header is unclear: the address may be wrong\n"
                                            : "the header is lost: the address is unknown\n");
    if (file->name_is_doubtful)
        start_remark(out, "the name is unclear\n");
    if (file->is_cut_short)
        start_remark(out, "the signal stops before the end of the file\n");
}

static void put_remarks(const struct catalogue *out, const struct recovered_file *file,
                        const struct saved_file *saved) {
    put_losses(out, file);

    size_t passes = 0;
    for (size_t i = 0; i < file->take_count; i++)
        passes += describe_is_new_pass(file, i);
    if (passes > 1) {
        start_remark(out, "merged from ");
        put_formatted(out, "%zu takes\n", passes);
    }
    if (file->is_oddly_numbered)
        start_remark(out,
                     "the block numbering is odd, as in copy protection: tape order is kept\n");
    /* Where every header has one, it often means nothing, and the sidecar gives it. */
    if (file->has_exec && !file->format->has_exec) {
        start_remark(out, "starts at ");
        put_formatted(out, "%04" PRIX32 "\n", file->record.exec);
    }
    if (file->format->status_basis && file->status != RECOVERED_DAMAGED) {
        start_remark(out, file->format->status_basis);
        put(out, "\n");
    }
    if (saved && saved->paths[SAVED_SIDECAR] && file->format->sidecar->title) {
        start_remark(out, file->format->sidecar->title);
        put(out, ": ");
        put(out, saved->paths[SAVED_SIDECAR]);
        put(out, "\n");
    }
}

void catalogue_write_file(const struct catalogue *out, size_t number,
                          const struct recovered_file *file, const struct saved_file *saved) {
    static const enum catalogue_style styles[] = {[RECOVERED_OK] = CATALOGUE_OK,
                                                  [RECOVERED_REPAIRED] = CATALOGUE_REPAIRED,
                                                  [RECOVERED_MENDED] = CATALOGUE_REPAIRED,
                                                  [RECOVERED_DAMAGED] = CATALOGUE_DAMAGED};
    const char *status = recovered_status_name(file->status);
    const struct columns columns =
        lay_out(out, file->format->name, describe_name(file).text, describe_addresses(file).text);
    put_formatted(out, "%3zu  %7s%s  %6zu  ", number,
                  describe_time(file->takes[0].place.seconds).text, columns.text,
                  file->record.size);
    out->put(out->context, styles[file->status], status);
    if (saved && saved->paths[SAVED_DATA]) {
        put_formatted(out, "%*s", STATUS_WIDTH + 2 - (int)strlen(status), "");
        put(out, saved->paths[SAVED_DATA]);
    }
    put(out, "\n");
    put_remarks(out, file, saved);
}

size_t catalogue_count(const struct recovered_tape *tape, enum recovered_status status) {
    size_t count = 0;
    for (size_t i = 0; i < tape->file_count; i++)
        count += tape->files[i].status == status;
    return count;
}

static void fit_columns(struct catalogue *out, const struct recovered_tape *tape) {
    for (size_t i = 0; i < tape->file_count; i++) {
        const struct recovered_file *file = &tape->files[i];
        out->format_width = wider(out->format_width, (int)strlen(file->format->name));
        out->name_width = wider(out->name_width, (int)strlen(describe_name(file).text));
        out->address_width = wider(out->address_width, (int)strlen(describe_addresses(file).text));
    }
}

/* Statuses that no file has are not named, so a search for "damaged" finds only damage. */
static void put_totals(const struct catalogue *out, const struct recovered_tape *tape) {
    if (tape->file_count > 1) {
        put_formatted(out, "%zu files", tape->file_count);
        const char *separator = ":";
        for (enum recovered_status status = RECOVERED_OK; status <= RECOVERED_DAMAGED; status++) {
            const size_t count = catalogue_count(tape, status);
            if (count > 0) {
                put_formatted(out, "%s %zu %s", separator, count, recovered_status_name(status));
                separator = ",";
            }
        }
        put(out, "\n");
    }
    if (tape->good_blocks + tape->bad_blocks > 0)
        put_formatted(out, "Blocks: %zu good, %zu bad\n", tape->good_blocks, tape->bad_blocks);
}

static void put_recording(const struct catalogue *out, const struct decode_result *result,
                          size_t recording) {
    const char *path = result->paths[recording];
    put(out, strcmp(path, "-") == 0 ? "standard input" : path);
}

/* A file is listed under the first recording that holds it. */
static void put_other_recordings(const struct catalogue *out, const struct decode_result *result,
                                 const struct recovered_file *file) {
    for (const struct recovered_take *take = file->takes + 1; take < file->takes + file->take_count;
         take++) {
        if (take->place.recording != take[-1].place.recording) {
            start_remark(out, "also in ");
            put_recording(out, result, take->place.recording);
            put_formatted(out, " at %s\n", describe_time(take->place.seconds).text);
        }
    }
}

static void put_unread(const struct catalogue *out, const struct unread_span *span) {
    out->put(out->context, CATALOGUE_DAMAGED, "Unread");
    put_formatted(out, " from %s to %s: ", describe_time(span->place.seconds).text,
                  describe_time(span->end_seconds).text);
    put(out, describe_unread(span).text);
    put(out, "\n");
}

void catalogue_write(struct catalogue catalogue, const struct decode_result *result) {
    const struct catalogue *out = &catalogue;
    const struct recovered_tape *tape = result->tape;
    catalogue.has_paths = result->saved != NULL;
    fit_columns(&catalogue, tape);
    if (tape->file_count > 0)
        catalogue_write_heading(out);

    const bool names_recordings = tape->recording_count > 1 || result->failures;
    size_t named_recording = SIZE_MAX;
    for (size_t i = 0; i < tape->file_count; i++) {
        const size_t recording = tape->files[i].takes[0].place.recording;
        if (names_recordings && recording != named_recording) {
            put_recording(out, result, recording);
            put(out, ":\n");
            named_recording = recording;
        }
        catalogue_write_file(out, i + 1, &tape->files[i], result->saved ? &result->saved[i] : NULL);
        put_other_recordings(out, result, &tape->files[i]);
    }
    for (size_t i = 0; i < tape->unread_count; i++) {
        if (names_recordings) {
            put_recording(out, result, tape->unread[i].place.recording);
            put(out, ": ");
        }
        put_unread(out, &tape->unread[i]);
    }
    put_totals(out, tape);
}
