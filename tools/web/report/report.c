#include "tools/web/report/report.h"

#include <string.h>

#include "text/report.html.h"
#include "tools/web/data/source.h"
#include "tools/web/data/tape_data.h"
#include "tools/web/report/waveforms.h"

/* Each runs the emulator for some tenths of a second. */
enum { MOST_DISASSEMBLIES = 24 };

#define DATA_MARK "{{data}}"

/* Files in trouble come first, as they need it most. */
static void add_sources(struct json_builder *json, const cJSON *files,
                        const struct recovered_tape *tape) {
    int disassemblies = 0;
    for (int status = RECOVERED_DAMAGED; status >= RECOVERED_OK; status--) {
        const struct recovered_file *file = tape->files;
        cJSON *entry = NULL;
        cJSON_ArrayForEach(entry, files) {
            if ((int)file->status == status)
                disassemblies += source_add(json, entry, file, disassemblies < MOST_DISASSEMBLIES);
            file++;
        }
    }
}

static void print_page(FILE *out, const char *json) {
    const char *mark = strstr(report_html, DATA_MARK);
    fwrite(report_html, 1, (size_t)(mark - report_html), out);
    /* Without '<', no text in the data can close the script element that holds it. */
    for (; *json; json++) {
        if (*json == '<')
            fputs("\\u003c", out);
        else
            fputc(*json, out);
    }
    fputs(mark + strlen(DATA_MARK), out);
}

bool report_print(FILE *out, const struct scan *scan, const struct saved_file *saved,
                  struct tape_error *error) {
    struct json_builder json = {0};
    const struct decode_result result = scan_result(scan, saved);
    cJSON *root = cJSON_CreateObject();
    const cJSON *tape = tape_data_add(&json, root, "tape", &result);
    add_sources(&json, cJSON_GetObjectItem(tape, "files"), scan->tape);
    json_add_number(&json, root, "most_waveforms", WAVEFORMS_MOST, 0);
    const bool has_sound =
        waveforms_add(&json, json_add(&json, root, "sound", cJSON_CreateArray()), scan, error);

    char *text = has_sound && !json.failed ? cJSON_PrintUnformatted(root) : NULL;
    cJSON_Delete(root);
    if (!text)
        return has_sound && tape_fail_memory(error);
    print_page(out, text);
    cJSON_free(text);
    return true;
}
