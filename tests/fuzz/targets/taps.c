#include "support.h"

#include <qnoise/text.h>

#include <string.h>

bool fuzz_taps(const fuzz_input *input)
{
    qnoise_cf64 *taps = NULL;
    size_t count = 0;
    if (!accepted(qnoise_parse_complex_list("taps", input->text, &taps, &count))) {
        return false;
    }
    const char *comma = strrchr(input->text, ',');
    qnoise_cf64 last = 0;
    REQUIRE(qnoise_parse_complex("tap", comma ? comma + 1 : input->text, &last) == QNOISE_OK);
    REQUIRE(last == taps[count - 1] || last != last);
    qnoise_free(taps);
    return true;
}
