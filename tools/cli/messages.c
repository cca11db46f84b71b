#include "tools/cli/messages.h"

#include <cJSON.h>
#include <stdarg.h>
#include <stdio.h>

#include "tools/host/terminal.h"

enum { LONGEST_MESSAGE = 8192 };

static bool is_control(unsigned char byte) {
    return (byte < ' ' && byte != '\n' && byte != '\t') || byte == 0x7F;
}

/* U+0080 to U+009F, which some terminals obey. */
static bool starts_utf8_control(const unsigned char *text) {
    return text[0] == 0xC2 && text[1] >= 0x80 && text[1] <= 0x9F;
}

void cli_print_text(FILE *out, const char *text) {
    for (const unsigned char *next = (const unsigned char *)text; *next; next++) {
        if (starts_utf8_control(next))
            fprintf(out, "\\x%02X", *++next);
        else if (is_control(*next))
            fprintf(out, "\\x%02X", *next);
        else
            fputc(*next, out);
    }
}

static void print_message(const char *kind, enum cli_colour colour, const char *format,
                          va_list arguments) {
    char text[LONGEST_MESSAGE];
    vsnprintf(text, sizeof text, format, arguments);

    fflush(stdout); /* keeps results and messages in order when both go to one place */
    cli_erase_line();
    if (kind)
        fprintf(stderr, "microtan: %s%s:%s ", cli_colour(stderr, colour), kind,
                cli_colour(stderr, CLI_PLAIN));
    cli_print_text(stderr, text);
    fputc('\n', stderr);
}

void cli_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_message(NULL, CLI_PLAIN, format, arguments);
    va_end(arguments);
}

void cli_warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_message("warning", CLI_YELLOW, format, arguments);
    va_end(arguments);
}

static void print_remark(void *context, enum remark_kind kind, const char *text) {
    (void)context;
    (kind == REMARK_WARNING ? cli_warning : cli_note)("%s", text);
}

const struct remarks cli_remarks = {print_remark, NULL};

enum cli_status cli_error(enum cli_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_message("error", CLI_RED, format, arguments);
    va_end(arguments);
    return status;
}

enum cli_status cli_refuse(const struct tape_error *error) {
    return cli_error(CLI_BAD_INPUT, "%s", error->message);
}

bool cli_print_json(struct cJSON *json) {
    char *text = json ? cJSON_Print(json) : NULL;
    cJSON_Delete(json);
    if (!text) {
        cli_error(CLI_BAD_INPUT, "out of memory");
        return false;
    }
    puts(text);
    cJSON_free(text);
    return true;
}
