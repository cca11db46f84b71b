#include "tools/cli/decode/catalogue.h"

#include <inttypes.h>
#include <string.h>

#include "tools/cli/messages.h"
#include "tools/cli/progress.h"
#include "tools/host/terminal.h"
#include "tools/jobs/decode/describe.h"

enum { FORMAT_WIDTH = 9, NAME_WIDTH = 8, ADDRESS_WIDTH = 9, STATUS_WIDTH = 8, MOST_LISTED = 12 };

static int wider(int a, int b) {
    return a > b ? a : b;
}

static void print_columns(FILE *out, const struct catalogue_layout *layout, const char *format,
                          const char *name, const char *addresses) {
    fprintf(out, "  %-*s  %-*s  %-*s", wider(layout->format_width, FORMAT_WIDTH), format,
            wider(layout->name_width, NAME_WIDTH), name[0] ? name : "-",
            wider(layout->address_width, ADDRESS_WIDTH), addresses[0] ? addresses : "-");
}

void catalogue_print_heading(FILE *out, const struct catalogue_layout *layout) {
    fprintf(out, "%s%3s  %7s", cli_colour(out, CLI_BOLD), "#", "Time");
    print_columns(out, layout, "Format", "Name", "Addresses");
    fprintf(out, "  %6s  Status%s%s\n", "Bytes", layout->has_paths ? "    Saved as" : "",
            cli_colour(out, CLI_PLAIN));
}

static void start_remark(FILE *out, const char *text) {
    fprintf(out, "%14s%s", "", text);
}

static void end_list(FILE *out, size_t count) {
    if (count > MOST_LISTED)
        fprintf(out, " and %zu more, which --json lists", count - MOST_LISTED);
    fputc('\n', out);
}

static void print_losses(FILE *out, const struct recovered_file *file) {
    if (file->doubtful_count > 0) {
        start_remark(out, file->has_address ? "doubtful:" : "doubtful offsets:");
        for (size_t i = 0; i < file->doubtful_count && i < MOST_LISTED; i++)
            fprintf(out, " %s", describe_range(file, file->doubtful[i]).text);
        end_list(out, file->doubtful_count);
    }
    if (file->missing_block_count > 0) {
        start_remark(out, "missing blocks (hex):");
        for (size_t i = 0; i < file->missing_block_count && i < MOST_LISTED; i++)
            fprintf(out, " %02X", file->missing_blocks[i]);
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

static void print_remarks(FILE *out, const struct recovered_file *file,
                          const struct saved_file *saved) {
    print_losses(out, file);

    size_t passes = 0;
    for (size_t i = 0; i < file->take_count; i++)
        passes += describe_is_new_pass(file, i);
    if (passes > 1) {
        start_remark(out, "merged from ");
        fprintf(out, "%zu takes\n", passes);
    }
    /* Where every header has one, it often means nothing, and the sidecar gives it. */
    if (file->has_exec && !file->format->has_exec) {
        start_remark(out, "starts at ");
        fprintf(out, "%04" PRIX32 "\n", file->record.exec);
    }
    if (saved && saved->paths[SAVED_SIDECAR] && file->format->sidecar->title) {
        start_remark(out, file->format->sidecar->title);
        fputs(": ", out);
        cli_print_text(out, saved->paths[SAVED_SIDECAR]);
        fputc('\n', out);
    }
}

void catalogue_print_file(FILE *out, const struct catalogue_layout *layout, size_t number,
                          const struct recovered_file *file, const struct saved_file *saved) {
    static const enum cli_colour colours[] = {[RECOVERED_OK] = CLI_GREEN,
                                              [RECOVERED_REPAIRED] = CLI_YELLOW,
                                              [RECOVERED_DAMAGED] = CLI_RED};
    const char *path = saved ? saved->paths[SAVED_DATA] : NULL;

    fprintf(out, "%3zu  %7s", number, cli_duration(file->takes[0].place.seconds).text);
    print_columns(out, layout, file->format->name, describe_name(file).text,
                  describe_addresses(file).text);
    fprintf(out, "  %6zu  %s%-*s%s", file->record.size, cli_colour(out, colours[file->status]),
            path ? STATUS_WIDTH + 2 : 0, recovered_status_name(file->status),
            cli_colour(out, CLI_PLAIN));
    cli_print_text(out, path ? path : "");
    fputc('\n', out);
    print_remarks(out, file, saved);
}

size_t catalogue_count(const struct recovered_tape *tape, enum recovered_status status) {
    size_t count = 0;
    for (size_t i = 0; i < tape->file_count; i++)
        count += tape->files[i].status == status;
    return count;
}

static struct catalogue_layout fit_layout(const struct recovered_tape *tape, bool has_paths) {
    struct catalogue_layout layout = {.has_paths = has_paths};
    for (size_t i = 0; i < tape->file_count; i++) {
        const struct recovered_file *file = &tape->files[i];
        layout.format_width = wider(layout.format_width, (int)strlen(file->format->name));
        layout.name_width = wider(layout.name_width, (int)strlen(describe_name(file).text));
        layout.address_width =
            wider(layout.address_width, (int)strlen(describe_addresses(file).text));
    }
    return layout;
}

/* Statuses that no file has are not named, so a search for "damaged" finds only damage. */
static void print_totals(FILE *out, const struct recovered_tape *tape) {
    if (tape->file_count > 1) {
        fprintf(out, "%zu files", tape->file_count);
        const char *separator = ":";
        for (enum recovered_status status = RECOVERED_OK; status <= RECOVERED_DAMAGED; status++) {
            const size_t count = catalogue_count(tape, status);
            if (count > 0) {
                fprintf(out, "%s %zu %s", separator, count, recovered_status_name(status));
                separator = ",";
            }
        }
        fputc('\n', out);
    }
    if (tape->good_blocks + tape->bad_blocks > 0)
        fprintf(out, "Blocks: %zu good, %zu bad\n", tape->good_blocks, tape->bad_blocks);
}

void catalogue_print(FILE *out, const struct scan *scan, const struct saved_file *saved) {
    const struct recovered_tape *tape = scan->tape;
    if (tape->file_count == 0)
        return;
    const struct catalogue_layout layout = fit_layout(tape, saved != NULL);
    catalogue_print_heading(out, &layout);

    size_t named_recording = SIZE_MAX;
    for (size_t i = 0; i < tape->file_count; i++) {
        const size_t recording = tape->files[i].takes[0].place.recording;
        if (scan->count > 1 && recording != named_recording) {
            cli_print_text(out, scan_name(scan, recording));
            fputs(":\n", out);
            named_recording = recording;
        }
        catalogue_print_file(out, &layout, i + 1, &tape->files[i], saved ? &saved[i] : NULL);
    }
    print_totals(out, tape);
}
