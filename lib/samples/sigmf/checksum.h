/* core:sha512, checked while the dataset is read. */
#ifndef QN_SAMPLES_SIGMF_CHECKSUM_H
#define QN_SAMPLES_SIGMF_CHECKSUM_H

#include "samples/reader.h"

/* Wraps the reader's input, which then ends before its last `trailing_bytes`. A mismatch is noted
 * when that end is reached. `stated` must outlive the input. */
qnoise_status qn_check_sha512(qnoise_reader *reader, const char *stated, uint64_t trailing_bytes);

#endif
