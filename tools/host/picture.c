#include "tools/host/picture.h"

#include <png.h>
#include <stdlib.h>

enum {
    SCALE_X = 3,
    SCALE_Y = 2,
    BORDER_X = 16,
    BORDER_Y = 44,
    WIDTH = DISPLAY_WIDTH * SCALE_X + 2 * BORDER_X,
    HEIGHT = DISPLAY_HEIGHT * SCALE_Y + 2 * BORDER_Y,
};

static const uint8_t palette[2][3] = {{0x00, 0x00, 0x00}, {0xF0, 0xF0, 0xF0}};

static void draw(struct display display, uint8_t *pixels) {
    for (unsigned y = 0; y < DISPLAY_HEIGHT * SCALE_Y; y++)
        for (unsigned x = 0; x < DISPLAY_WIDTH * SCALE_X; x++)
            pixels[(BORDER_Y + y) * WIDTH + BORDER_X + x] =
                display_pixel(display, x / SCALE_X, y / SCALE_Y);
}

static bool write_png(const uint8_t *pixels, const char *path, const struct output_policy *policy,
                      struct tape_error *error) {
    struct output_file file;
    if (!output_file_open(&file, path, policy, error))
        return false;
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = WIDTH,
                       .height = HEIGHT,
                       .format = PNG_FORMAT_RGB_COLORMAP,
                       .colormap_entries = 2};
    /* A fault in the stream is better told by the commit, which knows its cause. */
    if (png_image_write_to_stdio(&image, file.stream, 0, pixels, WIDTH, palette) ||
        ferror(file.stream))
        return output_file_commit(&file, error);
    output_file_abandon(&file);
    return tape_fail(error, "%s: %s", path, image.message);
}

bool picture_save(struct display display, const char *path, const struct output_policy *policy,
                  struct tape_error *error) {
    uint8_t *pixels = calloc(HEIGHT, WIDTH);
    if (!pixels)
        return tape_fail_memory(error);
    draw(display, pixels);
    const bool saved = write_png(pixels, path, policy, error);
    free(pixels);
    return saved;
}
