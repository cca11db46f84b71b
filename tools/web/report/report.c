#include "tools/web/report/report.h"

#include <stdlib.h>
#include <string.h>

#include "text/page.css.h"
#include "text/page.html.h"
#include "text/page.js.h"
#include "tools/web/report/data.h"

/* Without '<', no text in the data can close the script element that holds it. */
static void print_data(FILE *out, const char *json) {
    for (; *json; json++) {
        if (*json == '<')
            fputs("\\u003c", out);
        else
            fputc(*json, out);
    }
}

/* Prints the template up to `mark`, and returns what follows the mark. */
static const char *print_until(FILE *out, const char *template, const char *mark) {
    const char *found = strstr(template, mark);
    fwrite(template, 1, (size_t)(found - template), out);
    return found + strlen(mark);
}

static void print_page(FILE *out, const char *json) {
    const char *rest = print_until(out, page_html, "{{style}}");
    fputs(page_css, out);
    rest = print_until(out, rest, "{{data}}");
    print_data(out, json);
    rest = print_until(out, rest, "{{script}}");
    fputs(page_js, out);
    fputs(rest, out);
}

bool report_print(FILE *out, const struct scan *scan, const struct saved_file *saved,
                  struct tape_error *error) {
    struct waveforms waveforms;
    const bool collected = waveforms_collect(scan, &waveforms, error);
    cJSON *data = collected ? report_data(scan, saved, &waveforms) : NULL;
    free(waveforms.items);
    if (!collected)
        return false;

    char *json = data ? cJSON_PrintUnformatted(data) : NULL;
    cJSON_Delete(data);
    if (!json)
        return tape_fail_memory(error);
    print_page(out, json);
    cJSON_free(json);
    return true;
}
