#include "tools/jobs/machine/script.h"

bool script_check_text(const char *text, bool keypad, struct tape_error *error) {
    struct typist typist = {0};
    const bool valid = !text || typist_add_escaped(&typist, text, error);
    const uint8_t missing = keypad ? typist_key_not_on_keypad(&typist) : 0;
    typist_free(&typist);
    return valid &&
           (!missing ||
            tape_fail(error, "the keypad has no key for '%c'; leave out --keypad", missing));
}

static void enter_stage(struct script *script, enum script_stage stage, const char *text) {
    script->stage = stage;
    script->typist->waits_for_ever = stage == SCRIPT_DURING_TAPE && text;
    if (text)
        (void)typist_add_escaped(script->typist, text, NULL);
}

void script_begin(struct script *script, bool plays_tape) {
    enter_stage(script, SCRIPT_BEFORE_TAPE, script->before);
    if (!plays_tape)
        enter_stage(script, SCRIPT_DURING_TAPE, script->during);
}

static void follow(struct script *script) {
    struct machine *machine = script->machine;
    if (script->stage == SCRIPT_BEFORE_TAPE && typist_done(script->typist, machine)) {
        machine_play_tape(machine);
        enter_stage(script, SCRIPT_DURING_TAPE, script->during);
    }
    if (typist_done(script->typist, machine))
        script->typist->waits_for_ever = false;
    const bool tape_ended = !script->deck || (script->deck->ended && !machine->cassette.playing);
    if (script->stage == SCRIPT_DURING_TAPE && tape_ended)
        enter_stage(script, SCRIPT_AFTER_TAPE, script->after);
    if (script->stage == SCRIPT_AFTER_TAPE && typist_done(script->typist, machine))
        script->stage = SCRIPT_DONE;
}

void script_advance(struct script *script, uint64_t until) {
    do {
        follow(script);
        typist_run(script->typist, script->machine, until);
    } while (script->machine->cpu.clock < until);
    follow(script);
}

bool script_has_text_left(const struct script *script) {
    return !typist_done(script->typist, script->machine) ||
           (script->during && script->stage < SCRIPT_DURING_TAPE) ||
           (script->after && script->stage < SCRIPT_AFTER_TAPE);
}
