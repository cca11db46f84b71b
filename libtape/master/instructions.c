/* Tells a person what is on a tape, and exactly what to type to load it. */
#include "libtape/master/master.h"

#include <math.h>

void master_explain(const struct master *master, bool is_live, struct bytes *text) {
    const struct format *format = master->entries->format;
    if (format->explain == NULL)
        return;
    bytes_printf(text, "\nTo load it on %s:\n", entry_first_format(master->entries)->machine);
    format->explain(&(struct steps){.text = text, .is_live = is_live}, master->entries,
                    master->count);
    if (format->load_advice != NULL)
        bytes_printf(text, "%s\n", format->load_advice);
    if (is_live)
        bytes_printf(text, "The tape starts now. For more time to type, add --wait.\n");
}

static void describe_entry(const struct tape_entry *entry, struct bytes *text) {
    const struct record *record = &entry->record;
    const long start = lround(entry->start_seconds);
    bytes_printf(text, "  %2ld:%02ld", start / 60, start % 60);
    if (record->name.length > 0)
        bytes_printf(text, "  %-*s", (int)entry->format->longest_name,
                     format_typed_name(entry->format, &record->name).text);
    if (entry->format->address_bits > 0 && record->size > 0)
        bytes_printf(text, "  %04X-%04X", record->start,
                     record->start + (uint32_t)record->size - 1);
    bytes_printf(text, "  %5zu byte%s\n", record->size, record->size == 1 ? "" : "s");
}

void master_describe(const struct master *master, bool is_live, struct bytes *text) {
    const struct tape_entry *first = master->entries;
    bytes_printf(text, "%s", first->format->name);
    if (first->format->via != NULL)
        bytes_printf(text, " via %s", entry_first_format(first)->name);
    if (first->timing.speed > 1)
        bytes_printf(text, " for a %g MHz machine", master->clock_hz / 1e6);
    const long length = lround(master->seconds);
    bytes_printf(text, ", %ld:%02ld long\n", length / 60, length % 60);
    for (size_t i = 0; i < master->count; i++)
        describe_entry(&master->entries[i], text);
    master_explain(master, is_live, text);
}
