#include "support.h"

#include <qnoise/results.h>

#include <string.h>

/* What was accepted can be written in either format, and reads back as the same rows. */
static void write_back(const fuzz_input *input, const qnoise_results *results,
                       qnoise_results_format format)
{
    char *text = NULL;
    char *tables[2] = {NULL, NULL};
    qnoise_results *again = NULL;
    REQUIRE(qnoise_results_to_text(results, format, &text) == QNOISE_OK);
    const file_path path = save(&(fuzz_input){input->folder, text, strlen(text)}, "again");
    REQUIRE(qnoise_results_read(path.text, &again) == QNOISE_OK);
    REQUIRE(qnoise_results_to_text(results, QNOISE_RESULTS_CSV, &tables[0]) == QNOISE_OK);
    REQUIRE(qnoise_results_to_text(again, QNOISE_RESULTS_CSV, &tables[1]) == QNOISE_OK);
    REQUIRE(strcmp(strstr(tables[0], "\nmod,"), strstr(tables[1], "\nmod,")) == 0);
    qnoise_results_destroy(again);
    qnoise_free(tables[0]);
    qnoise_free(tables[1]);
    qnoise_free(text);
}

bool fuzz_results(const fuzz_input *input)
{
    qnoise_results *results = NULL;
    if (!accepted(qnoise_results_read(save(input, "in").text, &results))) {
        return false;
    }
    write_back(input, results, QNOISE_RESULTS_CSV);
    write_back(input, results, QNOISE_RESULTS_JSON);
    qnoise_results_destroy(results);
    return true;
}
