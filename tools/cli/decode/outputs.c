#include "tools/cli/decode/outputs.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "libtape/base/array.h"
#include "tools/cli/decode/catalogue.h"
#include "tools/cli/decode/remaster.h"
#include "tools/cli/encode/encoding.h"
#include "tools/cli/messages.h"
#include "tools/jobs/decode/json.h"
#include "tools/jobs/decode/labels.h"
#include "tools/web/report/report.h"

static bool is_standard_output(const char *path) {
    return path && strcmp(path, "-") == 0;
}

static int standard_output_users(const struct decode_outputs *outputs) {
    return outputs->json + is_standard_output(outputs->folder) +
           is_standard_output(outputs->report) + is_standard_output(outputs->labels) +
           is_standard_output(outputs->remaster);
}

static bool saves_into_folder(const struct decode_outputs *outputs) {
    return outputs->folder && !is_standard_output(outputs->folder);
}

static bool prepare_folder(const char *folder, const struct output_policy *policy,
                           struct tape_error *error) {
    if (is_standard_output(folder) && isatty(STDOUT_FILENO))
        return tape_fail(error, "-o - would put raw bytes on the terminal; pipe or redirect them");
    if (is_standard_output(folder))
        return output_file_check(folder, policy, error);
    return output_file_make_folder(folder, error);
}

/* Finding this out late would leave the files saved, and a second try refused for that. */
static bool check_parent(const char *path, struct tape_error *error) {
    const char *slash = strrchr(path, '/');
    char parent[PATH_MAX];
    snprintf(parent, sizeof parent, "%.*s", slash ? (int)(slash - path) : 0, path);
    if (!parent[0] || access(parent, F_OK) == 0)
        return true;
    return tape_fail(error, "%s: there is no folder %s; make it first", path, parent);
}

bool outputs_prepare(const struct decode_outputs *outputs, const char *const *inputs,
                     size_t input_count, struct tape_error *error) {
    const struct output_policy policy = {outputs->force, inputs, input_count};
    if (standard_output_users(outputs) > 1)
        return tape_fail(error, "only one result can go to standard output; give the other a name");

    if (outputs->type && !outputs->folder)
        return tape_fail(error, "--as says how to save the files; add -o DIR");
    if (outputs->folder && !prepare_folder(outputs->folder, &policy, error))
        return false;

    const char *const paths[] = {outputs->report, outputs->labels, outputs->remaster};
    for (size_t i = 0; i < ARRAY_COUNT(paths); i++) {
        if (paths[i] &&
            !(output_file_check(paths[i], &policy, error) && check_parent(paths[i], error)))
            return false;
        for (size_t j = 0; paths[i] && j < i; j++)
            if (paths[j] && strcmp(paths[i], paths[j]) == 0)
                return tape_fail(error, "%s: is named for two outputs", paths[i]);
    }
    return !outputs->remaster || master_can_save(outputs->remaster, NULL, &policy, error);
}

/* The type that --as asks for, unless the file cannot be one. */
static const struct program_format *choose_type(const struct decode_outputs *outputs,
                                                const struct recovered_tape *tape, size_t index) {
    struct tape_error reason;
    if (!outputs->type || file_suits_type(&tape->files[index], outputs->type, &reason))
        return outputs->type;
    cli_warning("file %zu is saved as plain bytes: %s", index + 1, reason.message);
    return NULL;
}

static bool save_files(const struct decode_outputs *outputs, const struct recovered_tape *tape,
                       const struct output_policy *policy, struct saved_file *saved,
                       struct tape_error *error) {
    for (size_t i = 0; i < tape->file_count; i++) {
        const struct file_naming naming = {outputs->folder, i + 1, tape->file_count,
                                           choose_type(outputs, tape, i)};
        if (!save_plan(&tape->files[i], naming, policy, &saved[i], error))
            return false;
    }
    for (size_t i = 0; i < tape->file_count; i++)
        if (!save_write(&tape->files[i], &saved[i], policy, error))
            return false;
    return true;
}

static bool print_files(const struct decode_outputs *outputs, const struct recovered_tape *tape,
                        struct tape_error *error) {
    for (size_t i = 0; i < tape->file_count; i++) {
        const struct saved_file nameless = {.type = choose_type(outputs, tape, i)};
        struct bytes content = {0};
        struct tape_error caveat;
        const bool is_whole =
            saved_file_content(&nameless, &tape->files[i], SAVED_DATA, &content, &caveat);
        const bool failed = content.failed;
        if (!failed && content.size > 0)
            fwrite(content.data, 1, content.size, stdout);
        bytes_free(&content);
        if (failed)
            return tape_fail_memory(error);
        if (!is_whole)
            cli_warning("file %zu: %s", i + 1, caveat.message);
    }
    return true;
}

static bool save_labels(const struct recovered_tape *tape, const char *path,
                        const struct output_policy *policy, struct tape_error *error) {
    struct bytes text = {0};
    labels_write(&text, tape);
    const bool saved = text.failed ? tape_fail_memory(error)
                                   : output_file_save(path, policy, text.data, text.size, error);
    bytes_free(&text);
    return saved;
}

static bool save_report(const struct scan *scan, const struct saved_file *saved, const char *path,
                        const struct output_policy *policy, struct tape_error *error) {
    struct output_file file;
    if (!output_file_open(&file, path, policy, error))
        return false;
    if (report_print(file.stream, scan, saved, error))
        return output_file_commit(&file, error);
    output_file_abandon(&file);
    return false;
}

static bool print_result(const struct decode_outputs *outputs, const struct scan *scan,
                         const struct saved_file *saved, struct tape_error *error) {
    const struct decode_result result = scan_result(scan, saved);
    if (outputs->json)
        return cli_print_json(decode_json(&result)) || tape_fail_memory(error);
    if (is_standard_output(outputs->folder) && !print_files(outputs, scan->tape, error))
        return false;
    catalogue_write(catalogue_on(standard_output_users(outputs) > 0 ? stderr : stdout), &result);
    return true;
}

/* `saved` is NULL when no file goes into a folder. */
static bool write_all(const struct decode_outputs *outputs, const struct scan *scan,
                      struct saved_file *saved, struct tape_error *error) {
    const struct output_policy policy = {outputs->force, scan->paths, scan->count};
    const struct recovered_tape *tape = scan->tape;
    return (!saved || save_files(outputs, tape, &policy, saved, error)) &&
           (!outputs->labels || save_labels(tape, outputs->labels, &policy, error)) &&
           (!outputs->report || save_report(scan, saved, outputs->report, &policy, error)) &&
           (!outputs->remaster || remaster_save(tape, outputs->remaster, &policy, error)) &&
           print_result(outputs, scan, saved, error);
}

bool outputs_write(const struct decode_outputs *outputs, const struct scan *scan,
                   struct tape_error *error) {
    const size_t count = saves_into_folder(outputs) ? scan->tape->file_count : 0;
    struct saved_file *saved = count > 0 ? calloc(count, sizeof *saved) : NULL;
    if (count > 0 && !saved)
        return tape_fail_memory(error);
    const bool written = write_all(outputs, scan, saved, error);
    for (size_t i = 0; i < count; i++)
        saved_file_free(&saved[i]);
    free(saved);
    return written;
}
