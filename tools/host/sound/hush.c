#include "tools/host/sound/hush.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

int hush_begin(void) {
    fflush(stderr);
    const int saved = dup(STDERR_FILENO);
    const int nowhere = open("/dev/null", O_WRONLY);
    if (saved >= 0 && nowhere >= 0)
        dup2(nowhere, STDERR_FILENO);
    if (nowhere >= 0)
        close(nowhere);
    return saved;
}

void hush_end(int saved) {
    if (saved < 0)
        return;
    fflush(stderr);
    dup2(saved, STDERR_FILENO);
    close(saved);
}

static void ignore(const char *file, int line, const char *function, int code, const char *format,
                   ...) {
    (void)file, (void)line, (void)function, (void)code, (void)format;
}

/* ALSA is looked up by name, as PortAudio uses it only on some systems. */
void hush_alsa(void) {
    void *program = dlopen(NULL, RTLD_LAZY);
    if (!program)
        return;
    void *symbol = dlsym(program, "snd_lib_error_set_handler");
    if (symbol) {
        int (*set_handler)(void (*)(const char *, int, const char *, int, const char *, ...));
        memcpy(&set_handler, &symbol, sizeof set_handler);
        set_handler(ignore);
    }
    dlclose(program);
}
