/* liquid's block codes, for a family that brings its own decoder. */
#ifndef QN_CODE_BLOCK_LIQUID_H
#define QN_CODE_BLOCK_LIQUID_H

#include "code/family.h"

qnoise_status qn_liquid_make(qn_fec *code, const qn_fec_request *request);
qnoise_status qn_liquid_open(qn_coder *coder);
void qn_liquid_close(qn_coder *coder);
void qn_liquid_encode(qn_coder *coder, const uint8_t *message, uint8_t *bits);

#endif
