#include "tools/cli/decode/remaster.h"

#include "libtape/formats/registry.h"
#include "tools/cli/encode/encoding.h"
#include "tools/cli/messages.h"
#include "tools/jobs/decode/remaster.h"

#include <string.h>

bool remaster_save(const struct recovered_tape *tape, const char *path,
                   const struct output_policy *policy, struct tape_error *error) {
    struct master master = {0};
    remaster(&master, tape, tape->recording_count == 1 && registry_for_image_path(path), path);
    for (size_t at = 0, length = 0; at < master.warnings.size; at += length + 1) {
        const char *line = (const char *)master.warnings.data + at;
        length = strcspn(line, "\n");
        cli_warning("%.*s", (int)length, line);
    }
    bytes_free(&master.warnings);

    bool well = true;
    if (master.count > 0 || master.failed)
        well = master_save(&master, path, NULL, policy, error);
    else
        cli_warning("%s was not written, as no file was recovered whole", path);
    master_free(&master);
    return well;
}
