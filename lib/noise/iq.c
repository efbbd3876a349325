#include "noise/iq.h"

#include "base/error.h"

static const char *const iq_names[] = {"dependent", "independent"};

const char *qnoise_iq_name(qnoise_iq iq)
{
    return (size_t)iq < QN_LENGTH(iq_names) ? iq_names[iq] : NULL;
}

qnoise_status qnoise_iq_from_name(const char *name, qnoise_iq *iq)
{
    size_t index = 0;
    QN_TRY(qn_choose("iq", name, iq_names, QN_LENGTH(iq_names), &index));
    *iq = (qnoise_iq)index;
    return QNOISE_OK;
}

qnoise_status qn_check_iq(qnoise_iq iq)
{
    return qn_check_choice("iq", (int)iq, iq_names, QN_LENGTH(iq_names));
}
