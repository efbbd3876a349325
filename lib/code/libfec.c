/* libfec's Viterbi decoders, with an encoder for them, and its Reed-Solomon code. */
#include "code/bits.h"
#include "code/code.h"

#include <fec.h>
#include <pthread.h>
#include <string.h>

enum { RS_DATA = 223, RS_BLOCK = 255 };

/* libfec favours the known starting state by only 63, a quarter of one wrong bit, which leaves a
 * frame's first bits poorly protected. Decoding this many sure zeros first pins the state. */
enum { LEAD_BITS = 8 };

typedef struct {
    unsigned polynomials[2];
    void *(*create)(int bits);
    int (*start)(void *decoder, int state);
    int (*update)(void *decoder, unsigned char *soft, int bits);
    int (*trace_back)(void *decoder, unsigned char *data, unsigned bits, unsigned state);
    void (*destroy)(void *decoder);
} viterbi;

static const viterbi *viterbi_for(const qn_code *code)
{
    static const viterbi v27 = {{V27POLYA, V27POLYB}, create_viterbi27,    init_viterbi27,
                                update_viterbi27_blk, chainback_viterbi27, delete_viterbi27};
    static const viterbi v29 = {{V29POLYA, V29POLYB}, create_viterbi29,    init_viterbi29,
                                update_viterbi29_blk, chainback_viterbi29, delete_viterbi29};
    return code->variant == 7 ? &v27 : &v29;
}

/* The first use of each part of libfec fills static tables without a lock. */
static void use_everything(void)
{
    uint8_t block[RS_BLOCK] = {0};
    delete_viterbi27(create_viterbi27(1));
    delete_viterbi29(create_viterbi29(1));
    encode_rs_8(block, block + RS_DATA, 0);
}

static void prepare_libfec(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, use_everything);
}

static size_t convolutional_bits(const qn_code *code, size_t message_bytes)
{
    return 2 * (8 * message_bytes + (size_t)code->variant - 1);
}

static void *create_decoder(const qn_code *code, size_t message_bytes)
{
    prepare_libfec();
    return viterbi_for(code)->create((int)(LEAD_BITS + 8 * message_bytes));
}

static void destroy_decoder(const qn_code *code, void *engine)
{
    viterbi_for(code)->destroy(engine);
}

static void convolve(qn_codec *codec, uint8_t *message, uint8_t *codeword)
{
    const unsigned first = viterbi_for(codec->code)->polynomials[0];
    const unsigned second = viterbi_for(codec->code)->polynomials[1];
    const size_t message_bits = 8 * codec->message_bytes;
    const size_t steps = codec->coded_bits / 2;
    unsigned state = 0;
    for (size_t n = 0; n < steps; n++) {
        state = state << 1 | (n < message_bits ? message[n / 8] >> (7 - n % 8) & 1U : 0);
        codeword[2 * n] = (uint8_t)__builtin_parity(state & first);
        codeword[2 * n + 1] = (uint8_t)__builtin_parity(state & second);
    }
}

static void decode_viterbi(qn_codec *codec, uint8_t *codeword, uint8_t *message)
{
    const viterbi *decoder = viterbi_for(codec->code);
    uint8_t lead[2 * LEAD_BITS] = {0};
    decoder->start(codec->engine, 0);
    decoder->update(codec->engine, lead, LEAD_BITS);
    decoder->update(codec->engine, codeword, (int)(codec->coded_bits / 2));
    decoder->trace_back(codec->engine, codec->scratch,
                        (unsigned)(LEAD_BITS + 8 * codec->message_bytes), 0);
    memcpy(message, codec->scratch + LEAD_BITS / 8, codec->message_bytes);
}

const qn_code_family qn_convolutional_codes = {convolutional_bits, create_decoder, destroy_decoder,
                                               convolve, decode_viterbi};

static size_t reed_solomon_bits(const qn_code *code, size_t message_bytes)
{
    (void)code;
    return message_bytes / RS_DATA * RS_BLOCK * 8;
}

static void encode_reed_solomon(qn_codec *codec, uint8_t *message, uint8_t *codeword)
{
    prepare_libfec();
    for (size_t n = 0; n < codec->message_bytes / RS_DATA; n++) {
        uint8_t *block = codec->scratch + n * RS_BLOCK;
        memcpy(block, message + n * RS_DATA, RS_DATA);
        encode_rs_8(block, block + RS_DATA, 0);
    }
    qn_unpack_bits(codec->scratch, 8, 1, codeword, codec->coded_bits / 8);
}

/* A block with too many errors is passed on as it was received. */
static void decode_reed_solomon(qn_codec *codec, uint8_t *codeword, uint8_t *message)
{
    qn_pack_bits(codeword, QN_RECEIVED_PLACE, 8, codec->scratch, codec->coded_bits / 8);
    for (size_t n = 0; n < codec->message_bytes / RS_DATA; n++) {
        uint8_t *block = codec->scratch + n * RS_BLOCK;
        decode_rs_8(block, NULL, 0, 0);
        memcpy(message + n * RS_DATA, block, RS_DATA);
    }
}

const qn_code_family qn_reed_solomon_codes = {reed_solomon_bits, NULL, NULL, encode_reed_solomon,
                                              decode_reed_solomon};
