/* What was given for one row: checked for its type, copied, and shared by the settings that have
 * it. */
#ifndef QN_SETTINGS_VALUE_H
#define QN_SETTINGS_VALUE_H

#include <qnoise/parameters.h>

#include <stdatomic.h>

typedef struct {
    atomic_size_t holders;
    const qnoise_parameter *row;
    qnoise_setting given;
    char name[64];
    void *list; /* of the row's own type */
    size_t count;
    uint64_t whole;
    bool is_word;
    const void *object;
} qn_value;

/* `takes_list` lets a real have several values. Release *value even if this fails. */
qnoise_status qn_value_create(const qnoise_parameter *row, const qnoise_setting *given,
                              bool takes_list, qn_value **value);

/* NULL is allowed. */
void qn_value_release(qn_value *value);

void qn_value_store(const qn_value *value, void *config);

#endif
