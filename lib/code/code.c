#include "code/code.h"

#include "base/error.h"

#include <qnoise/ber.h>

#include <liquid/liquid.h>
#include <stdlib.h>

static const qn_code codes[] = {
    {"none", "no code", NULL, 1, 1, 0, 0, 0, false},
    {"rep3", "repetition, rate 1/3", &qn_liquid_codes, 1, 1, LIQUID_FEC_REP3, 4, 1, true},
    {"rep5", "repetition, rate 1/5", &qn_liquid_codes, 1, 1, LIQUID_FEC_REP5, 6, 1, true},
    {"h74", "Hamming, rate 4/7", &qn_liquid_codes, 4, 1, LIQUID_FEC_HAMMING74, 15, 4, true},
    {"h84", "Hamming, rate 4/8", &qn_liquid_codes, 1, 1, LIQUID_FEC_HAMMING84, 15, 4, true},
    {"h128", "Hamming, rate 8/12", &qn_liquid_codes, 2, 1, LIQUID_FEC_HAMMING128, 15, 8, true},
    {"g2412", "Golay, rate 12/24; hard decisions only", &qn_liquid_codes, 3, 1,
     LIQUID_FEC_GOLAY2412, 10, 12, false},
    {"secded2216", "SEC-DED, rate 16/24 as sent; hard decisions only", &qn_liquid_codes, 2, 1,
     LIQUID_FEC_SECDED2216, 5, 16, false},
    {"secded3932", "SEC-DED, rate 32/40 as sent; hard decisions only", &qn_liquid_codes, 4, 1,
     LIQUID_FEC_SECDED3932, 5, 32, false},
    {"secded7264", "SEC-DED, rate 64/72; hard decisions only", &qn_liquid_codes, 8, 1,
     LIQUID_FEC_SECDED7264, 5, 64, false},
    {"v27", "convolutional, K = 7, rate 1/2 less its tail", &qn_convolutional_codes, 1, 1, 7, 50,
     32, true},
    {"v29", "convolutional, K = 9, rate 1/2 less its tail", &qn_convolutional_codes, 1, 1, 9, 200,
     48, true},
    {"rs8", "Reed-Solomon, rate 223/255; hard decisions only", &qn_reed_solomon_codes, 223, 8, 0,
     15, 136, false},
};

const char *qnoise_ber_code_name(size_t index)
{
    return index < QN_LENGTH(codes) ? codes[index].name : NULL;
}

const char *qnoise_ber_code_summary(size_t index)
{
    return index < QN_LENGTH(codes) ? codes[index].summary : NULL;
}

qnoise_status qn_find_code(const char *name, const qn_code **code)
{
    const char *names[QN_LENGTH(codes)];
    for (size_t i = 0; i < QN_LENGTH(codes); i++) {
        names[i] = codes[i].name;
    }
    size_t index = 0;
    QN_TRY(qn_choose("code", name, names, QN_LENGTH(codes), &index));
    *code = &codes[index];
    return QNOISE_OK;
}

qnoise_status qn_codec_open(qn_codec *codec, const qn_code *code, size_t message_bytes)
{
    const qn_code_family *family = code->family;
    *codec = (qn_codec){.code = code,
                        .message_bytes = message_bytes,
                        .coded_bits = family->coded_bits(code, message_bytes)};
    codec->scratch = malloc(codec->coded_bits / 8 + 1);
    if (!codec->scratch) {
        return QN_OUT_OF_MEMORY();
    }
    codec->engine = family->create ? family->create(code, message_bytes) : NULL;
    return family->create && !codec->engine ? QN_OUT_OF_MEMORY() : QNOISE_OK;
}

void qn_codec_close(qn_codec *codec)
{
    if (codec->engine) {
        codec->code->family->destroy(codec->code, codec->engine);
    }
    free(codec->scratch);
}
