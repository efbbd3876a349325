/* As much of the POSIX.1-2001 tar format as a SigMF archive needs. Nothing is ever unpacked. */
#ifndef QN_SAMPLES_SIGMF_TAR_H
#define QN_SAMPLES_SIGMF_TAR_H

#include "file/input.h"

enum { QN_TAR_BLOCK = 512, QN_TAR_HEADER_SIZE = 3 * QN_TAR_BLOCK, QN_TAR_LONGEST_NAME = 450 };

typedef struct {
    uint64_t offset, size;
} qn_tar_member;

/* Finds the only file in the archive whose name has this extension. */
qnoise_status qn_tar_find(qn_input *archive, const char *extension, qn_tar_member *member);

/* The header before a file. Its length never varies, so it can be patched once `size` is known. */
void qn_tar_header(const char *name, uint64_t size, char header[QN_TAR_HEADER_SIZE]);

/* The zero bytes that follow a file of this size. */
size_t qn_tar_padding(uint64_t size);

#endif
