/* Exits with 0 if the library does what lib/code/block/reed_solomon.c relies on. */
#include <fec.h>
#include <string.h>

enum { DATA = 223, BLOCK = 255, CORRECTABLE = 16 };

static void damage(unsigned char *block, size_t errors)
{
    for (size_t n = 0; n < errors; n++) {
        block[13 * n] ^= (unsigned char)(n + 1);
    }
}

int main(void)
{
    /* A message of 1 has the CCSDS generator polynomial for its parity. This is its first half. */
    static const unsigned char generator[] = {91,  127, 86, 16, 30, 13,  235, 97,
                                              165, 8,   42, 54, 86, 171, 32,  113};
    unsigned char sent[BLOCK] = {[DATA - 1] = 1};
    unsigned char block[BLOCK];
    void *code = init_rs_char(8, 0x187, 112, 11, BLOCK - DATA, 0);
    if (!code) {
        return 1;
    }
    encode_rs_char(code, sent, sent + DATA);
    int wrong = memcmp(sent + DATA, generator, sizeof generator) != 0;

    memcpy(block, sent, BLOCK);
    damage(block, CORRECTABLE);
    decode_rs_char(code, block, NULL, 0);
    wrong |= memcmp(block, sent, DATA) != 0;

    damage(sent, CORRECTABLE + 1);
    memcpy(block, sent, BLOCK);
    decode_rs_char(code, block, NULL, 0);
    wrong |= memcmp(block, sent, DATA) != 0; /* what cannot be corrected is left as it came */

    free_rs_char(code);
    return wrong;
}
