/* liquid's block codes. */
#include "base/memory.h"
#include "code/bits.h"
#include "code/code.h"

#include <liquid/liquid.h>

static size_t coded_bits(const qn_code *code, size_t message_bytes)
{
    return 8 * (size_t)fec_get_enc_msg_length((fec_scheme)code->variant, (unsigned)message_bytes);
}

static void *create(const qn_code *code, size_t message_bytes)
{
    (void)message_bytes;
    return qn_has_headroom(0) ? fec_create((fec_scheme)code->variant, NULL) : NULL;
}

static void destroy(const qn_code *code, void *engine)
{
    (void)code;
    fec_destroy(engine);
}

static void encode(qn_codec *codec, uint8_t *message, uint8_t *codeword)
{
    fec_encode(codec->engine, (unsigned)codec->message_bytes, message, codec->scratch);
    qn_unpack_bits(codec->scratch, 8, 1, codeword, codec->coded_bits / 8);
}

static void decode(qn_codec *codec, uint8_t *codeword, uint8_t *message)
{
    if (codec->code->takes_soft_values) {
        fec_decode_soft(codec->engine, (unsigned)codec->message_bytes, codeword, message);
    } else {
        qn_pack_bits(codeword, QN_RECEIVED_PLACE, 8, codec->scratch, codec->coded_bits / 8);
        fec_decode(codec->engine, (unsigned)codec->message_bytes, codec->scratch, message);
    }
}

const qn_code_family qn_liquid_codes = {coded_bits, create, destroy, encode, decode};
