/* The standards' base matrices. Each entry stands for a Z x Z block: the identity, with row r's one
 * moved to column (r + shift) mod Z. */
#ifndef QN_CODE_LDPC_TABLES_H
#define QN_CODE_LDPC_TABLES_H

#include <qnoise/status.h>

enum { QN_WIFI_COLUMNS = 24, QN_WIFI_CODES = 12, QN_NR_LIFTING_SETS = 8 };

typedef struct {
    size_t length, row_count;
    const int8_t (*shifts)[QN_WIFI_COLUMNS]; /* -1 for a block of zeros */
} qn_wifi_matrix;

typedef struct {
    uint8_t row, column;
    uint16_t shifts[QN_NR_LIFTING_SETS]; /* modulo Z */
} qn_nr_block;

typedef struct {
    size_t message_columns, row_count, block_count;
    const qn_nr_block *blocks; /* by row, and then by column */
} qn_nr_base_graph;

extern const qn_wifi_matrix qn_wifi_matrices[QN_WIFI_CODES];
extern const qn_nr_base_graph qn_nr_base_graph_1, qn_nr_base_graph_2;

#endif
