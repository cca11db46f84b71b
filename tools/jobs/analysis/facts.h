/* What `info` and the page say of one file of an input. */
#pragma once

#include "libtape/base/safe_text.h"
#include "tools/jobs/analysis/summary.h"
#include "tools/jobs/json_builder.h"

struct file_facts {
    size_t number; /* on its tape or disk; 0 for a program file */
    const char *type;
    char name[SAFE_TEXT_SIZE(PROGRAM_NAME_SIZE)];
    bool is_damaged, is_snapshot;
    bool has_address;
    bool is_for_microtan; /* only then is more known than whether it is text */
    struct summary summary;
};

/* Fills in what the program shows, but keeps any name. `doubtful` is NULL, or a flag for each
 * address. False if memory runs out. */
bool facts_of_program(struct file_facts *facts, const struct program *program,
                      const bool *doubtful);

enum { FACTS_MOST_NEEDS = PART_COUNT + 2 };

/* Returns how many names there are. `roms` chooses between the ROMs and the hardware. */
size_t facts_list_needs(const struct summary *summary, bool roms,
                        const char *names[FACTS_MOST_NEEDS]);

/* docs/understanding.md describes the keys. */
void facts_add_json(struct json_builder *builder, cJSON *parent, const char *key,
                    const struct file_facts *file);
