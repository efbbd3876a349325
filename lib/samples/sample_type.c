#include "samples/sample_type.h"

#include "base/convert.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* An integer n stands for (n - zero) / full_scale. */
static const struct {
    const char *complex_name;
    size_t size;
    double low, high, zero, full_scale;
} kinds[] = {
    [QN_F32] = {"cf32", 4, -FLT_MAX, FLT_MAX, 0, 1},
    [QN_F64] = {"cf64", 8, -DBL_MAX, DBL_MAX, 0, 1},
    [QN_I8] = {"ci8", 1, INT8_MIN, INT8_MAX, 0, 0x1p7},
    [QN_U8] = {"cu8", 1, 0, UINT8_MAX, UINT8_MAX / 2.0, 0x1p7},
    [QN_I16] = {"ci16", 2, INT16_MIN, INT16_MAX, 0, 0x1p15},
    [QN_U16] = {"cu16", 2, 0, UINT16_MAX, UINT16_MAX / 2.0, 0x1p15},
    [QN_I24] = {"ci24", 3, -0x1p23, 0x1p23 - 1, 0, 0x1p23},
    [QN_I32] = {"ci32", 4, INT32_MIN, INT32_MAX, 0, 0x1p31},
    [QN_U32] = {"cu32", 4, 0, UINT32_MAX, UINT32_MAX / 2.0, 0x1p31},
    [QN_I64] = {"ci64", 8, -0x1p63, 0x1p63, 0, 1},
    [QN_U64] = {"cu64", 8, 0, 0x1p64, 0, 1},
    [QN_WAV_U8] = {"cu8", 1, 0, UINT8_MAX, 0x1p7, 0x1p7},
};

bool qn_sample_type_from_name(const char *name, qn_sample_type *type)
{
    const char *value = name + (name[0] == 'c' || name[0] == 'r');
    const size_t length = strcspn(value, "_");
    const char *order = value + length;
    if (*order && strcmp(order, "_le") != 0 && strcmp(order, "_be") != 0) {
        return false;
    }
    for (qn_value_kind kind = QN_F32; kind <= QN_U32; kind++) {
        if (strlen(qn_value_name(kind)) == length && !strncmp(value, qn_value_name(kind), length)) {
            *type = (qn_sample_type){
                .kind = kind, .is_complex = name[0] == 'c', .big_endian = !strcmp(order, "_be")};
            return true;
        }
    }
    return false;
}

const char *qn_sample_type_name(qn_sample_type type)
{
    return type.is_complex ? kinds[type.kind].complex_name : qn_value_name(type.kind);
}

const char *qn_value_name(qn_value_kind kind)
{
    return kinds[kind].complex_name + 1;
}

size_t qn_value_size(qn_value_kind kind)
{
    return kinds[kind].size;
}

size_t qn_parts(qn_sample_type type)
{
    return type.is_complex ? 2 : 1;
}

bool qn_is_float(qn_value_kind kind)
{
    return kind == QN_F32 || kind == QN_F64;
}

bool qn_fits_f32(qn_value_kind kind)
{
    return kind == QN_F32 || kinds[kind].size < 4;
}

static bool in_host_order(qn_sample_type type)
{
    return type.big_endian == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
}

bool qn_is_native_f32(qn_sample_type type)
{
    return type.kind == QN_F32 && in_host_order(type);
}

bool qn_decodes_to_f32(qn_sample_type type)
{
    return type.kind == QN_F32 || (kinds[type.kind].size <= 2 && !type.whole_numbers);
}

/* Half a step added in single precision would round some values the wrong way. */
bool qn_encodes_from_f32(qn_sample_type type)
{
    return qn_decodes_to_f32(type) && type.kind != QN_U8 && type.kind != QN_U16;
}

size_t qn_find_non_finite_f32(const float *values, size_t count)
{
    /* With no early exit, this loop vectorises. */
    int all_finite = 1;
    for (size_t i = 0; i < count; i++) {
        all_finite &= fabsf(values[i]) <= FLT_MAX;
    }
    size_t first = all_finite ? count : 0;
    while (first < count && isfinite(values[first])) {
        first++;
    }
    return first;
}

/* Between the file's byte order and the one used below: the host's, or little-endian for i24. */
static void reorder(qn_sample_type type, unsigned char *bytes, size_t count)
{
    if (type.kind == QN_I24 ? !type.big_endian : in_host_order(type)) {
        return;
    }
    const size_t size = kinds[type.kind].size;
    for (unsigned char *value = bytes; value < bytes + count * size; value += size) {
        for (size_t i = 0; i < size / 2; i++) {
            const unsigned char kept = value[i];
            value[i] = value[size - 1 - i];
            value[size - 1 - i] = kept;
        }
    }
}

static double zero_of(qn_sample_type type)
{
    return type.whole_numbers ? 0 : kinds[type.kind].zero;
}

static double full_scale_of(qn_sample_type type)
{
    return type.whole_numbers ? 1 : kinds[type.kind].full_scale;
}

#define DECODE_AS(stored_type)                                                                     \
    for (size_t i = 0; i < count; i++) {                                                           \
        stored_type stored;                                                                        \
        memcpy(&stored, bytes + i * sizeof stored, sizeof stored);                                 \
        values[i] = ((double)stored - zero) * step;                                                \
    }                                                                                              \
    break

void qn_decode(qn_sample_type type, unsigned char *bytes, size_t count, double *values)
{
    const double zero = zero_of(type);
    const double step = 1 / full_scale_of(type);
    reorder(type, bytes, count);
    switch (type.kind) {
    case QN_F32:
        DECODE_AS(float);
    case QN_F64:
        DECODE_AS(double);
    case QN_I8:
        DECODE_AS(int8_t);
    case QN_U8:
    case QN_WAV_U8:
        DECODE_AS(uint8_t);
    case QN_I16:
        DECODE_AS(int16_t);
    case QN_U16:
        DECODE_AS(uint16_t);
    case QN_I32:
        DECODE_AS(int32_t);
    case QN_U32:
        DECODE_AS(uint32_t);
    case QN_I64:
        DECODE_AS(int64_t);
    case QN_U64:
        DECODE_AS(uint64_t);
    case QN_I24:
        for (size_t i = 0; i < count; i++, bytes += 3) {
            values[i] =
                (((bytes[0] | bytes[1] << 8 | bytes[2] << 16) ^ 0x800000) - 0x800000) * step;
        }
    }
}

void qn_decode_spaced(qn_sample_type type, unsigned char *bytes, size_t count, size_t parts,
                      size_t spacing, double *values)
{
    const size_t together = parts == spacing ? count : 1;
    for (size_t i = 0; i < count; i += together) {
        qn_decode(type, bytes + i * parts * kinds[type.kind].size, together * parts,
                  values + i * spacing);
    }
}

/* Between offset binary and two's complement, in the host's byte order. */
static void flip_signs(qn_value_kind kind, unsigned char *bytes, size_t count)
{
    for (size_t i = 0; (kind == QN_U8 || kind == QN_WAV_U8) && i < count; i++) {
        bytes[i] ^= 0x80;
    }
    for (size_t i = 0; kind == QN_U16 && i < count; i++) {
        ((uint16_t *)bytes)[i] ^= 0x8000;
    }
}

void qn_decode_f32(qn_sample_type type, unsigned char *bytes, size_t count, float *values)
{
    reorder(type, bytes, count);
    if (type.kind == QN_F32) {
        memcpy(values, bytes, count * sizeof *values);
        return;
    }
    flip_signs(type.kind, bytes, count);
    qn_floats_from_integers(bytes, kinds[type.kind].size, count, values);
    const float half_step = (float)(0.5 / full_scale_of(type));
    for (size_t i = 0; (type.kind == QN_U8 || type.kind == QN_U16) && i < count; i++) {
        values[i] += half_step;
    }
}

/* Vectorises where `width` is a constant. */
static inline unsigned rows_beyond(const float *values, size_t rows, size_t width, float half_step)
{
    unsigned found = 0;
    for (size_t row = 0; row < rows; row++, values += width) {
        unsigned beyond = 0;
        for (size_t i = 0; i < width; i++) {
            beyond |= (values[i] < -1 - half_step) | (values[i] > 1 - half_step);
        }
        found += beyond;
    }
    return found;
}

size_t qn_encode_f32(qn_sample_type type, const float *values, size_t rows, size_t width,
                     unsigned char *bytes)
{
    if (type.kind == QN_F32) {
        reorder(type, memcpy(bytes, values, rows * width * sizeof *values), rows * width);
        return 0;
    }
    qn_integers_from_floats(values, rows * width, kinds[type.kind].size, bytes);
    flip_signs(type.kind, bytes, rows * width);
    reorder(type, bytes, rows * width);
    const float half_step = (float)(0.5 / full_scale_of(type));
    return width == 1   ? rows_beyond(values, rows, 1, half_step)
           : width == 2 ? rows_beyond(values, rows, 2, half_step)
                        : rows_beyond(values, rows, width, half_step);
}

size_t qn_saturate(qn_sample_type type, double *values, size_t rows, size_t width)
{
    const double step = 1 / full_scale_of(type);
    const double low = (kinds[type.kind].low - zero_of(type)) * step;
    const double high = (kinds[type.kind].high - zero_of(type)) * step;
    const double rounding = qn_is_float(type.kind) ? 0 : step / 2;
    size_t saturated = 0;
    for (size_t row = 0; row < rows; row++, values += width) {
        bool beyond = false;
        for (size_t i = 0; i < width; i++) {
            beyond |= (values[i] < low - rounding) | (values[i] > high + rounding);
            const double raised = values[i] < low ? low : values[i];
            values[i] = raised > high ? high : raised;
        }
        saturated += beyond;
    }
    return saturated;
}

/* To the nearest integer, ties to even, for |value| < 2^51: the sum has no bits left for a
 * fraction. Unlike a call to llrint, it is inlined. */
static int64_t nearest(double value)
{
    const double shifted = value + 0x1.8p52;
    return (int64_t)(shifted - 0x1.8p52);
}

#define ENCODE_AS(stored_type, expression)                                                         \
    for (size_t i = 0; i < count; i++) {                                                           \
        const stored_type stored = (stored_type)(expression);                                      \
        memcpy(bytes + i * sizeof stored, &stored, sizeof stored);                                 \
    }

void qn_encode(qn_sample_type type, const double *values, size_t count, unsigned char *bytes)
{
    const double zero = zero_of(type);
    const double full_scale = full_scale_of(type);
    const size_t size = kinds[type.kind].size;
    if (type.kind == QN_F32) {
        ENCODE_AS(float, values[i])
    } else if (type.kind == QN_F64) {
        ENCODE_AS(double, values[i])
    } else if (size == 1) {
        ENCODE_AS(uint8_t, nearest(values[i] * full_scale + zero))
    } else if (size == 2) {
        ENCODE_AS(uint16_t, nearest(values[i] * full_scale + zero))
    } else if (size == 4) {
        ENCODE_AS(uint32_t, nearest(values[i] * full_scale + zero))
    } else {
        for (size_t i = 0; i < count; i++) {
            const uint32_t stored = (uint32_t)nearest(values[i] * full_scale);
            for (size_t byte = 0; byte < 3; byte++) {
                bytes[3 * i + byte] = (unsigned char)(stored >> 8 * byte);
            }
        }
    }
    reorder(type, bytes, count);
}
