#include "results/columns.h"

#include <pthread.h>

#define FIELD(name) #name, offsetof(qnoise_ber_row, name)

/* Scripts may read these by position, so a new one goes at the end. */
static qn_column columns[QN_MOST_COLUMNS] = {
    {FIELD(mod), QN_COLUMN_TEXT, false},           {FIELD(code), QN_COLUMN_TEXT, false},
    {FIELD(receiver), QN_COLUMN_TEXT, false},      {FIELD(kappa), QN_COLUMN_REAL, false},
    {FIELD(snr_def), QN_COLUMN_TEXT, false},       {FIELD(ebn0_db), QN_COLUMN_REAL, true},
    {FIELD(esn0_db), QN_COLUMN_REAL, false},       {FIELD(bits), QN_COLUMN_COUNT, false},
    {FIELD(bit_errors), QN_COLUMN_COUNT, false},   {FIELD(frames), QN_COLUMN_COUNT, false},
    {FIELD(frame_errors), QN_COLUMN_COUNT, false}, {FIELD(ber), QN_COLUMN_RATE, true},
    {FIELD(ber_lo), QN_COLUMN_RATE, false},        {FIELD(ber_hi), QN_COLUMN_RATE, false},
    {FIELD(fer), QN_COLUMN_RATE, false},           {FIELD(ber_theory), QN_COLUMN_RATE, false},
    {FIELD(symbols), QN_COLUMN_COUNT, false},      {FIELD(symbol_errors), QN_COLUMN_COUNT, false},
    {FIELD(ser), QN_COLUMN_RATE, false},           {FIELD(weight), QN_COLUMN_REAL, false},
    {FIELD(noise_passes), QN_COLUMN_REAL, false},  {FIELD(seconds), QN_COLUMN_REAL, false},
    {FIELD(stop), QN_COLUMN_TEXT, false},          {FIELD(fer_lo), QN_COLUMN_RATE, false},
    {FIELD(fer_hi), QN_COLUMN_RATE, false},        {FIELD(note), QN_COLUMN_TEXT, false},
    {FIELD(law), QN_COLUMN_TEXT, false},
};
static size_t count;

static void add_laws(void)
{
    while (columns[count].name) {
        count++;
    }
    const qnoise_parameter *row = NULL;
    for (size_t i = 0; count < QN_MOST_COLUMNS && (row = qnoise_ber_law_column(i)); i++) {
        const size_t offset = offsetof(qnoise_ber_row, law_config) + row->offset;
        columns[count++] = (qn_column){row->name, offset, QN_COLUMN_REAL, false};
    }
}

const qn_column *qn_columns(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, add_laws);
    return columns;
}

size_t qn_column_count(void)
{
    qn_columns();
    return count;
}
