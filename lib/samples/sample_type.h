/* How a file stores one sample, and conversion to and from floats and doubles. */
#ifndef QN_SAMPLES_SAMPLE_TYPE_H
#define QN_SAMPLES_SAMPLE_TYPE_H

#include <qnoise/status.h>

typedef enum {
    QN_F32,
    QN_F64,
    QN_I8,
    QN_U8,
    QN_I16,
    QN_U16,
    QN_I24,
    QN_I32,
    QN_U32,
    QN_I64,    /* only read */
    QN_U64,    /* only read */
    QN_WAV_U8, /* WAV puts zero at 128, where radios put it at 127.5 */
} qn_value_kind;

typedef struct {
    qn_value_kind kind;
    bool is_complex;
    bool big_endian;
    bool whole_numbers; /* integers stand for themselves, not for -1 to 1 */
} qn_sample_type;

/* Reads "f32", "ci16" or "cu16_be", and SigMF's spellings such as "rf32_le". */
bool qn_sample_type_from_name(const char *name, qn_sample_type *type);

/* Without the byte order: "f32", "ci16". */
const char *qn_sample_type_name(qn_sample_type type);
const char *qn_value_name(qn_value_kind kind);
size_t qn_value_size(qn_value_kind kind);

/* 2 for a complex sample, else 1. */
size_t qn_parts(qn_sample_type type);

bool qn_is_float(qn_value_kind kind);

/* Whether every value of this kind is exact as a float. */
bool qn_fits_f32(qn_value_kind kind);

/* Whether the stored bytes are this machine's floats. */
bool qn_is_native_f32(qn_sample_type type);

/* The index of the first NaN or infinity, or `count`. */
size_t qn_find_non_finite_f32(const float *values, size_t count);

/* `bytes` is left in another order. */
void qn_decode(qn_sample_type type, unsigned char *bytes, size_t count, double *values);

/* The same for `count` groups of `parts` values, which go `spacing` apart. */
void qn_decode_spaced(qn_sample_type type, unsigned char *bytes, size_t count, size_t parts,
                      size_t spacing, double *values);

/* Limits `rows` rows of `width` finite values to the type's range, and returns how many rows had a
 * value that would not have rounded into it. */
size_t qn_saturate(qn_sample_type type, double *values, size_t rows, size_t width);

/* The values must have been through qn_saturate. */
void qn_encode(qn_sample_type type, const double *values, size_t count, unsigned char *bytes);

/* Faster ways for floats and for integers of 8 and 16 bits, with the same results. Encoding takes
 * finite values, and returns what qn_saturate would. */
bool qn_decodes_to_f32(qn_sample_type type);
bool qn_encodes_from_f32(qn_sample_type type);
void qn_decode_f32(qn_sample_type type, unsigned char *bytes, size_t count, float *values);
size_t qn_encode_f32(qn_sample_type type, const float *values, size_t rows, size_t width,
                     unsigned char *bytes);

#endif
