/* The arithmetic that the receiver's stages share. A `quad` is four floats in one register, on any
 * processor that has such a thing. */
#pragma once

#include <math.h>
#include <stddef.h>
#include <string.h>

#define DSP_PI 3.14159265358979323846

/* Too small to matter beside any recording; it keeps a divisor from being zero. */
#define DSP_TINY 1e-18F

/* Compiles a function, and all that it calls in its file, for any processor, and again for those
 * with AVX2 and AVX-512. The loader chooses. All give the same results to the bit, as the compiler
 * may not reorder a sum: it only works on more elements at once. */
#if defined(MICROTAN_WIDE_VECTORS) && defined(__x86_64__) && defined(__GLIBC__) &&                 \
    !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#if __GNUC__ >= 12
#define DSP_WIDE __attribute__((target_clones("arch=x86-64-v4", "avx2", "default"), flatten))
#else
#define DSP_WIDE __attribute__((target_clones("avx2", "default"), flatten))
#endif
#elif defined(__wasm__)
#define DSP_WIDE __attribute__((flatten))
#else
#define DSP_WIDE
#endif

/* Goes before a short loop of known length. GCC would unroll it, and then fail to vectorise it. */
#ifdef __clang__
#define DSP_VECTOR_LOOP
#else
#define DSP_VECTOR_LOOP _Pragma("GCC unroll 2")
#endif

enum { QUAD = 4, DSP_DOT_STEP = 2 * QUAD };

typedef float quad __attribute__((vector_size(QUAD * sizeof(float))));

/* One register with AVX2, and two without. As that changes how it is passed, it never is. */
typedef float octet __attribute__((vector_size(2 * sizeof(quad))));

/* Unlike fmaxf and fminf, these are one instruction. */
static inline float dsp_max(float a, float b) {
    return a > b ? a : b;
}

static inline float dsp_min(float a, float b) {
    return a < b ? a : b;
}

static inline float dsp_clamp(float value, float lowest, float highest) {
    return dsp_min(dsp_max(value, lowest), highest);
}

static inline float dsp_decibels(float power_ratio) {
    return 10 * log10f(power_ratio + DSP_TINY);
}

static inline quad quad_of(float value) {
    return (quad){value, value, value, value};
}

static inline quad quad_load(const float *from) {
    quad value;
    memcpy(&value, from, sizeof value);
    return value;
}

static inline void quad_store(float *to, quad value) {
    memcpy(to, &value, sizeof value);
}

/* Clang finds no vector loads for every second value by itself, at least for WebAssembly. */
#ifdef __clang__
#define QUAD_PICK(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
typedef int quad_indices __attribute__((vector_size(QUAD * sizeof(int))));
#define QUAD_PICK(a, b, ...) __builtin_shuffle(a, b, (quad_indices){__VA_ARGS__})
#endif

/* Of the eight values from `from` on. */
static inline quad quad_evens(const float *from) {
    return QUAD_PICK(quad_load(from), quad_load(from + QUAD), 0, 2, 4, 6);
}

static inline quad quad_odds(const float *from) {
    return QUAD_PICK(quad_load(from), quad_load(from + QUAD), 1, 3, 5, 7);
}

static inline quad quad_max(quad a, quad b) {
#ifdef __SSE__
    return __builtin_ia32_maxps(a, b);
#elif defined(__wasm_simd128__)
    return __builtin_wasm_pmax_f32x4(b, a);
#else
    return (quad){dsp_max(a[0], b[0]), dsp_max(a[1], b[1]), dsp_max(a[2], b[2]),
                  dsp_max(a[3], b[3])};
#endif
}

static inline quad quad_min(quad a, quad b) {
    return -quad_max(-a, -b);
}

static inline quad quad_sqrt(quad a) {
#ifdef __SSE__
    return __builtin_ia32_sqrtps(a);
#elif defined(__wasm_simd128__)
    return __builtin_wasm_sqrt_f32x4(a);
#else
    return (quad){sqrtf(a[0]), sqrtf(a[1]), sqrtf(a[2]), sqrtf(a[3])};
#endif
}

static inline float quad_sum(quad a) {
    return (a[0] + a[2]) + (a[1] + a[3]);
}

static inline float quad_highest(quad a) {
    return dsp_max(dsp_max(a[0], a[2]), dsp_max(a[1], a[3]));
}

/* Four of quad_sum at once, which takes fewer steps. */
static inline quad quad_sums(quad a, quad b, quad c, quad d) {
    quad ab = (quad){a[0], b[0], a[1], b[1]} + (quad){a[2], b[2], a[3], b[3]};
    quad cd = (quad){c[0], d[0], c[1], d[1]} + (quad){c[2], d[2], c[3], d[3]};
    return (quad){ab[0], ab[1], cd[0], cd[1]} + (quad){ab[2], ab[3], cd[2], cd[3]};
}

/* `count` is a multiple of DSP_DOT_STEP. */
static inline float dsp_highest(const float *values, int count) {
    quad first = quad_load(values);
    quad second = quad_load(values + QUAD);
    for (int i = DSP_DOT_STEP; i < count; i += DSP_DOT_STEP) {
        first = quad_max(first, quad_load(values + i));
        second = quad_max(second, quad_load(values + i + QUAD));
    }
    return quad_highest(quad_max(first, second));
}

/* A dot product, all but its last sum. `count` is a multiple of DSP_DOT_STEP. */
static inline quad dsp_dot_parts(const float *a, const float *b, int count) {
    /* The sums are the same either way. Without AVX2, GCC keeps eight floats in registers only if
     * it can unroll the loop. */
    if (__builtin_constant_p(count)) {
        octet sums = {0};
        for (int i = 0; i < count; i += DSP_DOT_STEP) {
            octet x, y;
            memcpy(&x, a + i, sizeof x);
            memcpy(&y, b + i, sizeof y);
            sums = i == 0 ? x * y : sums + x * y;
        }
        return (quad){sums[0], sums[1], sums[2], sums[3]} +
               (quad){sums[4], sums[5], sums[6], sums[7]};
    }
    quad first = {0};
    quad second = {0};
    for (int i = 0; i < count; i += DSP_DOT_STEP) {
        first += quad_load(a + i) * quad_load(b + i);
        second += quad_load(a + i + QUAD) * quad_load(b + i + QUAD);
    }
    return first + second;
}

static inline float dsp_dot(const float *a, const float *b, int count) {
    return quad_sum(dsp_dot_parts(a, b, count));
}

/* The same for any count, which may be below zero. */
static inline float dsp_dot_any(const float *a, const float *b, int count) {
    quad sums = {0};
    int i = 0;
    for (; i + QUAD <= count; i += QUAD)
        sums += quad_load(a + i) * quad_load(b + i);
    float sum = quad_sum(sums);
    for (; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* A FIR filter: out[i] is the dot product of the taps with the input from in[i * stride] on.
 * `tap_count` is a multiple of DSP_DOT_STEP. */
void dsp_filter(const float *in, int stride, const float *taps, int tap_count, float *out,
                int count);

/* The mean of the values within `radius` of each. `in` and `out` do not overlap. */
void dsp_smooth(const float *in, float *out, int count, int radius);

/* The same twice over, which weights them by a triangle. `out` may be `in`. */
void dsp_smooth_twice(const float *in, float *spare, float *out, int count, int radius);

/* A Hann window that is 1 at 0, and falls to 0 at -1 and 1. */
float dsp_hann(double position);

/* A low-pass filter with a gain of 1, centred `centre` taps from the first. `cutoff` is in cycles
 * a sample. */
void dsp_low_pass(float *taps, int count, double centre, double cutoff);
