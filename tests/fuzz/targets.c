#include "targets.h"

#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void broken(const char *promise)
{
    fprintf(stderr, "broken promise: %s\nlast error: %s\n", promise, qnoise_last_error());
    abort();
}

file_path path_of(const fuzz_input *input, const char *name)
{
    file_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", input->folder, name);
    return path;
}

file_path save(const fuzz_input *input, const char *name)
{
    const file_path path = path_of(input, name);
    /* Truncating would make some file systems write the old contents to the disk first. */
    unlink(path.text);
    FILE *file = fopen(path.text, "wb");
    REQUIRE(file && fwrite(input->text, 1, input->size, file) == input->size && !fclose(file));
    return path;
}

bool accepted(qnoise_status status)
{
    REQUIRE(status == QNOISE_OK || (status != QNOISE_ERROR_MEMORY && *qnoise_last_error()));
    return status == QNOISE_OK;
}

bool fuzz_one(const char *target, const char *folder, const char *bytes, size_t size)
{
    static const struct {
        const char *name;
        bool (*run)(const fuzz_input *);
    } targets[] = {
#define ENTRY(name) {#name, fuzz_##name},
#include "fuzz_target_list.h"
    };
    size_t index = 0;
    while (strcmp(target, targets[index].name) != 0) {
        REQUIRE(++index < sizeof targets / sizeof targets[0]);
    }
    char *text = calloc(size + 1, 1);
    REQUIRE(text != NULL);
    memcpy(text, bytes, size);
    const bool was_accepted = targets[index].run(&(fuzz_input){folder, text, size});
    free(text);
    return was_accepted;
}
