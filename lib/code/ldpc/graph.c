#include "code/ldpc/graph.h"

#include "base/error.h"

qnoise_status qn_sparse_begin(qn_sparse *matrix, size_t most_rows, size_t columns, size_t most_ones,
                              qn_buffer_pool *buffers)
{
    *matrix = (qn_sparse){.column_count = columns,
                          .starts = qn_take_zeroed(buffers, most_rows + 2, sizeof(uint32_t)),
                          .columns = qn_take(buffers, most_ones, sizeof(uint32_t))};
    return matrix->starts && matrix->columns ? QNOISE_OK : QN_OUT_OF_MEMORY();
}

qnoise_status qn_sparse_transpose(const qn_sparse *matrix, qn_sparse *transposed,
                                  qn_buffer_pool *buffers)
{
    QN_TRY(qn_sparse_begin(transposed, matrix->column_count, matrix->row_count, qn_ones(matrix),
                           buffers));
    /* Row r is counted at starts[r + 2] and filled through starts[r + 1], which ends as its end. */
    uint32_t *starts = transposed->starts;
    for (size_t one = 0; one < qn_ones(matrix); one++) {
        starts[matrix->columns[one] + 2]++;
    }
    for (size_t row = 0; row < matrix->column_count; row++) {
        starts[row + 2] += starts[row + 1];
    }
    for (uint32_t row = 0; row < matrix->row_count; row++) {
        for (size_t one = matrix->starts[row]; one < matrix->starts[row + 1]; one++) {
            transposed->columns[starts[matrix->columns[one] + 1]++] = row;
        }
    }
    transposed->row_count = matrix->column_count;
    return QNOISE_OK;
}
