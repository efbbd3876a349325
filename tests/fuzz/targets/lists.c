#include "support.h"

#include <qnoise/text.h>

#include <math.h>
#include <string.h>

bool fuzz_lists(const fuzz_input *input)
{
    uint64_t whole = 0;
    double real = 0;
    if (accepted(qnoise_parse_count("count", input->text, &whole))) {
        REQUIRE(qnoise_parse_real("count", input->text, &real) == QNOISE_OK);
        REQUIRE(real == (double)whole);
    }
    accepted(qnoise_parse_seed("seed", input->text, &whole));
    double *values = NULL;
    size_t count = 0;
    if (!accepted(qnoise_parse_list("list", input->text, &values, &count))) {
        return false;
    }
    REQUIRE(count >= 1 && count <= QNOISE_MAX_LIST_LENGTH);
    const double last = values[count - 1];
    REQUIRE(qnoise_parse_real("last", qnoise_format_real(last).text, &real) == QNOISE_OK);
    REQUIRE(real == last || isnan(last));
    /* Only "nan" and "inf" have an n. */
    REQUIRE(isfinite(last) || strpbrk(input->text, "nN"));
    qnoise_free(values);
    return true;
}
