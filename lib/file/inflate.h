/* gzip and zlib streams, with their checksums checked. */
#ifndef QN_FILE_INFLATE_H
#define QN_FILE_INFLATE_H

#include "file/input.h"

#define QN_GZIP_MAGIC "\x1f\x8b"

/* Wraps *input from its position on. gzip streams that follow each other are read as one. */
qnoise_status qn_input_inflate(qn_input **input);

#endif
