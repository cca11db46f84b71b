#include "tools/host/sound/device.h"

#include "tools/host/sound/hush.h"
#include "tools/host/sound/watchdog.h"

#include <portaudio.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#define SEE_THE_LIST "`microtan devices` lists them"

enum {
    REFUSAL_STATUS = 2,    /* as for any other device that cannot be used */
    STARTING_SECONDS = 15, /* PortAudio opens every device in turn */
    STOPPING_SECONDS = 3,
};

static const char *const verbs[] = {[SOUND_INPUT] = "record", [SOUND_OUTPUT] = "play"};

/* Global because a signal handler takes no argument. */
static volatile sig_atomic_t real_standard_error;

/* PortAudio 19.6 fails an assertion if ALSA's configuration names no default device. */
static void explain_abort(int signal_number) {
    (void)signal_number;
    static const char message[] = "microtan: error: no sound device can be used, as ALSA has no "
                                  "default; check ALSA_CONFIG_PATH and ~/.asoundrc\n";
    (void)!write(real_standard_error, message, sizeof message - 1);
    _exit(REFUSAL_STATUS);
}

static void initialise(void *status) {
    *(PaError *)status = Pa_Initialize();
}

static void terminate(void *status) {
    *(PaError *)status = Pa_Terminate();
}

bool sound_start(struct tape_error *error) {
    hush_alsa();
    real_standard_error = hush_begin();
    void (*const usual_abort)(int) = signal(SIGABRT, explain_abort);
    PaError status = paInsufficientMemory;
    const enum watchdog_result result =
        watchdog_call(initialise, &status, sizeof status, STARTING_SECONDS);
    signal(SIGABRT, usual_abort);
    hush_end(real_standard_error);
    if (result == WATCHDOG_STUCK)
        return tape_fail(error, "the sound system does not answer; restart the sound server, or "
                                "unplug the device that has hung");
    return status == paNoError ||
           tape_fail(error, "cannot start the sound system: %s", Pa_GetErrorText(status));
}

void sound_stop(void) {
    const int saved = hush_begin();
    watchdog_call(terminate, &(PaError){0}, sizeof(PaError), STOPPING_SECONDS);
    hush_end(saved);
}

int sound_device_count(void) {
    const int count = Pa_GetDeviceCount();
    return count > 0 ? count : 0;
}

struct sound_device sound_device_get(int number) {
    const PaDeviceInfo *info = Pa_GetDeviceInfo(number);
    return (struct sound_device){
        .number = number,
        .name = info->name,
        .system = Pa_GetHostApiInfo(info->hostApi)->name,
        .rate = (uint32_t)info->defaultSampleRate,
        .channels = {[SOUND_INPUT] = (uint32_t)info->maxInputChannels,
                     [SOUND_OUTPUT] = (uint32_t)info->maxOutputChannels},
        .is_default = {[SOUND_INPUT] = number == Pa_GetDefaultInputDevice(),
                       [SOUND_OUTPUT] = number == Pa_GetDefaultOutputDevice()},
    };
}

static bool find_default(enum sound_direction direction, struct sound_device *device,
                         struct tape_error *error) {
    static const char *const alternatives[] = {
        [SOUND_INPUT] = "record on another computer and use `microtan decode`",
        [SOUND_OUTPUT] = "use `microtan encode` and play the WAV on anything else"};
    bool any = false;
    for (int number = 0; number < sound_device_count(); number++) {
        *device = sound_device_get(number);
        if (device->is_default[direction])
            return true;
        any = any || device->channels[direction] > 0;
    }
    if (any)
        return tape_fail(
            error, "no sound device is the default; pick one with --device (" SEE_THE_LIST ")");
    return tape_fail(error, "no sound device can %s; connect one, or %s", verbs[direction],
                     alternatives[direction]);
}

static bool find_by_number(const char *choice, enum sound_direction direction,
                           struct sound_device *device, struct tape_error *error) {
    const long number = strtol(choice, NULL, 10);
    if (number >= sound_device_count())
        return tape_fail(error, "there is no sound device %s; " SEE_THE_LIST, choice);
    *device = sound_device_get((int)number);
    return device->channels[direction] > 0 ||
           tape_fail(error, "sound device %s, %s, cannot %s; " SEE_THE_LIST, choice, device->name,
                     verbs[direction]);
}

static bool contains(const char *name, const char *part) {
    for (; *name; name++) {
        if (strncasecmp(name, part, strlen(part)) == 0)
            return true;
    }
    return false;
}

static bool find_by_name(const char *choice, enum sound_direction direction,
                         struct sound_device *device, struct tape_error *error) {
    struct sound_device second = {0};
    int matches = 0;
    for (int number = 0; number < sound_device_count(); number++) {
        const struct sound_device candidate = sound_device_get(number);
        if (candidate.channels[direction] == 0 || !contains(candidate.name, choice))
            continue;
        if (strcasecmp(candidate.name, choice) == 0) {
            *device = candidate;
            return true;
        }
        *(matches++ == 0 ? device : &second) = candidate;
    }
    if (matches == 0)
        return tape_fail(error, "no sound device that can %s has '%s' in its name; " SEE_THE_LIST,
                         verbs[direction], choice);
    return matches == 1 ||
           tape_fail(error,
                     "'%s' fits %d sound devices, such as %d (%s) and %d (%s); give the "
                     "number, or more of the name",
                     choice, matches, device->number, device->name, second.number, second.name);
}

bool sound_device_find(const char *choice, enum sound_direction direction,
                       struct sound_device *device, struct tape_error *error) {
    if (!choice || !*choice)
        return find_default(direction, device, error);
    if (strspn(choice, "0123456789") == strlen(choice))
        return find_by_number(choice, direction, device, error);
    return find_by_name(choice, direction, device, error);
}
