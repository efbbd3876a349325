#include <qnoise/law_fit.h>

#include "base/parameter.h"
#include "dist/law_config.h"

bool qnoise_law_fit_parameter(const qnoise_law_fit *fit, size_t index,
                              qnoise_law_parameter *parameter)
{
    if (!qnoise_law_name(fit->law.law)) {
        return false;
    }
    const qnoise_parameter *row = qn_law_row(fit->law.law, index);
    const bool is_coupled = fit->law.law == QNOISE_LAW_COUPLED;
    if (row) {
        *parameter = (qnoise_law_parameter){.name = row->name, .is_list = qn_is_list(row)};
        parameter->count = qn_law_values(row, &fit->law, &parameter->values);
    } else if (is_coupled && index == 0) {
        *parameter = (qnoise_law_parameter){"kappa", &fit->kappa, 1, false};
    } else if (is_coupled ? index == 1 : qn_law_row(fit->law.law, index - 1) != NULL) {
        *parameter = (qnoise_law_parameter){"scale", &fit->scale, 1, false};
    } else {
        return false;
    }
    return true;
}
