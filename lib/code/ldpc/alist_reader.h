/* MacKay's alist format: the numbers of columns and rows; the greatest weight of each; every
 * column's and every row's weight; then where each column's ones are, and each row's, counted from
 * 1. Zeros may pad those lists. */
#ifndef QN_CODE_LDPC_ALIST_READER_H
#define QN_CODE_LDPC_ALIST_READER_H

#include "code/ldpc/graph.h"

/* Gives the matrix and its transpose, each with its rows in ascending order. */
qnoise_status qn_read_alist(const char *path, qn_sparse *matrix, qn_sparse *transposed,
                            qn_buffer_pool *buffers);

#endif
