#include "cli/arguments.h"

#include <qnoise/info.h>

#include <stdio.h>

static int run(arguments *given)
{
    printf("version: %s\nkernels available:", qnoise_version());
    for (size_t i = 0; qnoise_isa_available(i); i++) {
        printf(" %s", qnoise_isa_available(i));
    }
    putchar('\n');
    const char *in_use = NULL;
    const qnoise_status status = qnoise_isa_in_use(&in_use);
    if (status == QNOISE_OK) {
        printf("kernel in use: %s\n", in_use);
    }
    return exit_status(given, status);
}

const command info_command = {
    .name = "info",
    .summary = "Show the version and the SIMD kernel in use.",
    .synopsis = "",
    .description = "Shows the version, the SIMD kernels that this CPU can run, and the one in use. "
                   "The environment variable QNOISE_ISA forces a kernel. All give the same noise.",
    .examples = "qnoise info\n"
                "QNOISE_ISA=generic qnoise info\n",
    .run = run,
};
