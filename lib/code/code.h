/* The error-correcting codes, behind one interface.
 *
 * A message is packed bytes. A codeword has one byte for each bit: 0 or 1 when it is sent, and
 * from 0 (surely 0) to 255 (surely 1) when it is received. */
#ifndef QN_CODE_CODE_H
#define QN_CODE_CODE_H

#include <qnoise/status.h>

typedef struct qn_code qn_code;

typedef struct {
    const qn_code *code;
    size_t message_bytes, coded_bits;
    void *engine;     /* the library's object */
    uint8_t *scratch; /* coded_bits / 8 bytes, and one more */
} qn_codec;

typedef struct {
    size_t (*coded_bits)(const qn_code *code, size_t message_bytes);
    void *(*create)(const qn_code *code, size_t message_bytes); /* may be a NULL function */
    void (*destroy)(const qn_code *code, void *engine);
    void (*encode)(qn_codec *codec, uint8_t *message, uint8_t *codeword);
    void (*decode)(qn_codec *codec, uint8_t *codeword, uint8_t *message);
} qn_code_family;

extern const qn_code_family qn_liquid_codes, qn_convolutional_codes, qn_reed_solomon_codes;

struct qn_code {
    const char *name, *summary;
    const qn_code_family *family; /* NULL for no code */
    size_t block_bytes;           /* a message of a multiple of this needs no padding */
    size_t symbol_bits;           /* bits that the interleaver keeps together */
    int variant;                  /* liquid's scheme, or the constraint length */
    unsigned cost;                /* see qn_layout's cost; for one message bit */
    unsigned failure_bits;        /* of the message, that a lone decoding failure usually spans */
    bool takes_soft_values;
};

qnoise_status qn_find_code(const char *name, const qn_code **code);

/* Close it even if opening failed. */
qnoise_status qn_codec_open(qn_codec *codec, const qn_code *code, size_t message_bytes);
void qn_codec_close(qn_codec *codec);

#endif
