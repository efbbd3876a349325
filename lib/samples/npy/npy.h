/* What the reader and the writer of .npy files share. */
#ifndef QN_SAMPLES_NPY_NPY_H
#define QN_SAMPLES_NPY_NPY_H

#include "samples/sample_type.h"

#define QN_NPY_MAGIC "\x93NUMPY"

/* A dtype's code follows its byte order. A code that starts with "c" is complex. */
static const struct {
    const char *code;
    qn_value_kind kind;
} qn_npy_types[] = {
    {"f4", QN_F32}, {"f8", QN_F64}, {"c8", QN_F32}, {"c16", QN_F64}, {"i1", QN_I8},  {"u1", QN_U8},
    {"i2", QN_I16}, {"u2", QN_U16}, {"i4", QN_I32}, {"u4", QN_U32},  {"i8", QN_I64}, {"u8", QN_U64},
};

#endif
