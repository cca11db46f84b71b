/* The frames of a run while they are laid out as slots: their timing, how each compares with its
 * neighbours, and the doubt that has been cast on each. */
#pragma once

#include "libtape/recover/frame_run.h"

struct timed_frame {
    struct slot slot;
    float chips, seconds; /* its own length */
    float signal, noise;  /* powers */
    bool is_sound;

    bool follows_tone; /* for at least the length of a frame */
    bool follows_hole; /* in a leader, so near that another frame may have begun there */

    /* Of the time since the frame before. */
    float gap_chips;
    float tone_chips; /* the part of the gap in which idle tone was heard */
    enum { POLARITY_UNKNOWN, POLARITY_KEPT, POLARITY_FLIPPED } polarity;
};

/* Erasure probabilities: the chance that a frame's reading means nothing. An 8-bit sum restores one
 * lost byte only while the other bytes' probabilities total under 1e-3, so ERASURE_REMOTE allows a
 * repair nearby and the rest forbid one. All but ERASURE_LIKELY still let a sum that passes as read
 * confirm the block. They were set on tapes with 0.4 to 80 ms cut out: a clean-looking frame beside
 * a long cut was wrong about once in 200 times, and a noisy one about every other time. */
#define ERASURE_REMOTE 1e-4F
#define ERASURE_POSSIBLE 5e-3F
#define ERASURE_SUSPECTED 0.02F
#define ERASURE_PLAUSIBLE 0.2F
#define ERASURE_LIKELY 0.5F

/* Signal-to-noise power ratios. A frame with a slip inside was never seen above CLEAN_SNR (18 dB).
 * Hiss alone makes a frame's ratio vary by 1.5 dB, so 7 dB below its neighbours' is no accident. */
#define CLEAN_SNR 63.0F
#define DISTURBED_RATIO 5.0F
#define OUTLYING_RATIO 3.0F /* three times that scatter */

/* Frames on each side that set the usual signal: enough to outnumber those that one slip spoils. */
enum { NEIGHBOURS = 8 };

/* The writer's timing, in chips. */
struct cadence {
    bool is_regular;     /* nearly all gaps are the usual one */
    bool is_tireless;    /* so few are longer that the writer cannot be one that waits for data */
    bool flips_polarity; /* with every frame, so that polarity tells an odd count from an even */
    float usual_gap;
    float tolerance;      /* of a gap's measurement */
    float period, spread; /* from frame to frame, and how far the data moves that either way */
};

struct doubt {
    float erasure;
    bool is_suspect;    /* as in struct slot */
    bool was_walked[2]; /* by `suspect_out_of_step`, backwards and forwards */
};

struct layout {
    const struct format *format;
    const struct timed_frame *frames;
    size_t count;
    struct cadence cadence;
    struct doubt *doubts; /* for each frame */
    struct frame_run *run;
    bool has_paused;
};

void layout_sort(float *values, size_t count);

/* Chips of idle tone that a misplaced frame cannot account for: most of a bit. */
float layout_shortest_idle(const struct frame *frame);

/* `scratch` has room for a value for each frame. */
struct cadence layout_measure_cadence(const struct layout *layout, float *scratch);

float timed_frame_snr(const struct timed_frame *frame);

float layout_usual_noise(const struct layout *layout, size_t i);

/* Whether most of the frames around it have over `ratio` times its signal-to-noise ratio. */
bool layout_is_below_neighbours(const struct layout *layout, size_t i, float ratio);

/* The same, and because its noise has risen, not because its signal has faded. */
bool layout_is_noisier(const struct layout *layout, size_t i, float ratio);

/* Before frame `i`. No gap is, if the cadence is irregular. */
bool layout_has_usual_gap(const struct layout *layout, size_t i);

/* It fits the signal much worse than the frames around it. */
bool layout_is_disturbed(const struct layout *layout, size_t i);

void layout_suspect(struct layout *layout, size_t i, float erasure);

float timed_frame_unheard_chips(const struct timed_frame *frame);

/* Too little of the gap is unheard to hide a start bit. */
bool layout_is_all_tone(const struct layout *layout, size_t i);
