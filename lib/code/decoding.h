/* The decoder's parameters. */
#ifndef QN_CODE_DECODING_H
#define QN_CODE_DECODING_H

#include <qnoise/code.h>

enum { QN_USUAL_ITERATIONS = 20, QN_USUAL_LIST_SIZE = 8 };

/* Of a qnoise_decoder_config, to embed in a table. */
extern const qnoise_parameter qn_decoder_rows[];

const char *qn_decoder_name(qnoise_decoder decoder);

#endif
