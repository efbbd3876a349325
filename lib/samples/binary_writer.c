/* Raw files, and what those with a header before their samples share. */
#include "base/error.h"
#include "samples/writer.h"

#include <inttypes.h>

qnoise_status qn_check_promise(const qnoise_writer *writer)
{
    if (writer->info.count != writer->promised) {
        return QN_FAIL(QNOISE_ERROR_DATA,
                       "%s got %" PRIu64 " samples, but its header has promised %" PRIu64,
                       writer->info.name, writer->info.count, writer->promised);
    }
    return QNOISE_OK;
}

qnoise_status qn_raw_begin(qnoise_writer *writer, const char *path,
                           const qnoise_writer_config *config)
{
    (void)path;
    (void)config;
    static const qn_write_methods methods = {0};
    writer->methods = &methods;
    return QNOISE_OK;
}
