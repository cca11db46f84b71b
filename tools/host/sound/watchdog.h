/* A time limit for calls into PortAudio, which waits for ever on a device that has stopped. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

enum watchdog_result { WATCHDOG_RETURNED, WATCHDOG_STUCK, WATCHDOG_NO_THREAD };

/* Runs `call` in another thread, on a copy of the `size` bytes at `argument`, and copies them back.
 * The call must touch nothing else of the caller's, as one that is stuck is left running. PortAudio
 * is then unsafe to enter, so every later call is refused as stuck. */
enum watchdog_result watchdog_call(void (*call)(void *argument), void *argument, size_t size,
                                   int seconds);

/* Starts a thread that leaves signals to the caller's. In it, a closed pipe or a limit on file size
 * fails a write instead of ending the program. */
bool watchdog_start_thread(pthread_t *thread, void *(*run)(void *), void *argument);
