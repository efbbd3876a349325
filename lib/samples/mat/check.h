/* matio reads on without a word past a file's end or a wrong checksum, and inflates without limit.
 * So the variables of a file of version 5 to 7 are looked through first. */
#ifndef QN_SAMPLES_MAT_CHECK_H
#define QN_SAMPLES_MAT_CHECK_H

#include "file/input.h"

enum { QN_MAT_HEADER_SIZE = 128, QN_MAT_VERSION_AT = 124, QN_MAT_TAG_SIZE = 8 };

/* Other versions pass. *input must be a regular file, and is the same again afterwards. */
qnoise_status qn_check_mat(qn_input **input);

#endif
