/* Samples as text, one a line, with enough digits to read back exactly. */
#include "samples/writer.h"
#include "base/error.h"

#include <float.h>

static qnoise_status write_values(qnoise_writer *writer, const double *values, size_t count)
{
    const size_t width = qn_sample_values(&writer->info);
    const char delimiter = (char)writer->container->variant;
    for (size_t i = 0; i < count * width; i++) {
        const qnoise_number_text number =
            writer->type.kind == QN_F32 ? qnoise_format_rounded((float)values[i], FLT_DECIMAL_DIG)
                                        : qnoise_format_real(values[i]);
        QN_TRY(qnoise_output_printf(writer->output, "%s%c", number.text,
                                    (i + 1) % width == 0 ? '\n' : delimiter));
    }
    return QNOISE_OK;
}

static const qn_write_methods methods = {.write_values = write_values};

qnoise_status qn_text_begin(qnoise_writer *writer, const char *path,
                            const qnoise_writer_config *config)
{
    (void)path;
    (void)config;
    writer->methods = &methods;
    if (!writer->info.is_complex) {
        return QNOISE_OK;
    }
    if (writer->info.columns > 1) {
        return QN_REFUSE(
            "a text file holds one column of complex samples, not %zu; use npy or sigmf",
            writer->info.columns);
    }
    /* The names let a reader pair the columns; numpy.loadtxt skips a line that starts with #. */
    return qnoise_output_printf(writer->output,
                                writer->container->variant == ',' ? "i,q\n" : "# i\tq\n");
}
