#include "tools/host/serial/port_list.h"

#include <libserialport.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void describe_usb(const struct sp_port *port, char *text, size_t size) {
    const char *maker = sp_get_port_usb_manufacturer(port);
    const char *product = sp_get_port_usb_product(port);
    const char *serial = sp_get_port_usb_serial(port);
    int vendor_id = 0, product_id = 0;
    sp_get_port_usb_vid_pid(port, &vendor_id, &product_id);
    snprintf(text, size, "%s%s%s (%04x:%04x%s%s)", maker ? maker : "", maker ? " " : "",
             product ? product : "USB serial adapter", (unsigned)vendor_id, (unsigned)product_id,
             serial ? ", serial number " : "", serial ? serial : "");
}

static void describe(const struct sp_port *port, struct port_entry *entry) {
    snprintf(entry->path, sizeof entry->path, "%s", sp_get_port_name(port));
    switch (sp_get_port_transport(port)) {
    case SP_TRANSPORT_USB:
        entry->kind = "usb";
        describe_usb(port, entry->description, sizeof entry->description);
        break;
    case SP_TRANSPORT_BLUETOOTH:
        entry->kind = "bluetooth";
        snprintf(entry->description, sizeof entry->description, "Bluetooth serial link");
        break;
    default:
        entry->kind = "built-in";
        snprintf(entry->description, sizeof entry->description,
                 "built into the computer, and possibly its console");
    }
}

static int compare(const void *first, const void *second) {
    const struct port_entry *a = first, *b = second;
    const int by_kind = (strcmp(b->kind, "usb") == 0) - (strcmp(a->kind, "usb") == 0);
    return by_kind != 0 ? by_kind : strcmp(a->path, b->path);
}

bool port_list_read(struct port_list *list, struct tape_error *error) {
    struct sp_port **ports = NULL;
    if (sp_list_ports(&ports) != SP_OK)
        return tape_fail(error, "this system gives no list of its serial ports; give --port the "
                                "name of one, such as /dev/ttyUSB0");
    for (list->count = 0; list->count < PORT_LIST_CAPACITY && ports[list->count]; list->count++)
        describe(ports[list->count], &list->entries[list->count]);
    sp_free_port_list(ports);
    qsort(list->entries, list->count, sizeof *list->entries, compare);
    return true;
}
