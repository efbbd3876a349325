#include "support.h"

#include <qnoise/model.h>

#include <string.h>

/* What was accepted reads back as itself. */
bool fuzz_model(const fuzz_input *input)
{
    qnoise_model *model = NULL;
    qnoise_model *again = NULL;
    if (!accepted(qnoise_model_load(save(input, "in").text, &model))) {
        return false;
    }
    REQUIRE(qnoise_model_from_text(qnoise_model_text(model), &again) == QNOISE_OK);
    REQUIRE(strcmp(qnoise_model_text(model), qnoise_model_text(again)) == 0);
    REQUIRE(qnoise_model_digest(model) == qnoise_model_digest(again));
    qnoise_model_destroy(again);
    qnoise_model_destroy(model);
    return true;
}
