/* FLAC files. In a pipe the header states no length, which FLAC allows. */
#include "base/error.h"
#include "samples/audio/codec.h"

#include <math.h>

enum { MAX_CHANNELS = 8, MAX_RATE = 655350, MAX_EXACT_RATE = 65535 };

/* libsndfile would scale by one step less than it divides by when reading. */
static qnoise_status write_values(qnoise_writer *writer, const double *values, size_t count)
{
    const qn_encoder *flac = writer->state;
    const int bits = 8 * (int)qn_value_size(writer->type.kind);
    const double full_scale = ldexp(1, bits - 1);
    int *levels = (int *)writer->bytes;
    for (size_t i = 0; i < count * qn_sample_values(&writer->info); i++) {
        levels[i] = (int)lrint(values[i] * full_scale) * (1 << (32 - bits));
    }
    return qn_encoder_check(writer, sf_writef_int(flac->file, levels, (sf_count_t)count) ==
                                        (sf_count_t)count);
}

static qnoise_status finish(qnoise_writer *writer)
{
    QN_TRY(qn_encoder_close(writer->state));
    return qn_output_can_patch(writer->output) ? qn_encoder_patch_header(writer) : QNOISE_OK;
}

qnoise_status qn_flac_begin(qnoise_writer *writer, const char *path,
                            const qnoise_writer_config *config)
{
    (void)path;
    (void)config;
    static const qn_write_methods methods = {
        .write_values = write_values, .finish = finish, .release = qn_encoder_release};
    const double rate = writer->info.sample_rate;
    if ((rate > 0 && rate < 1) || rate > MAX_RATE ||
        (round(rate) > MAX_EXACT_RATE && fmod(round(rate), 10) != 0)) {
        return QN_REFUSE("the sample rate of a FLAC file must be from 1 to %d, or a multiple of 10 "
                         "up to %d, not %s; --sample-rate states another",
                         MAX_EXACT_RATE, MAX_RATE, QN_REAL(rate));
    }
    writer->methods = &methods;
    QN_TRY(qn_encoder_open(writer, SF_FORMAT_FLAC, MAX_CHANNELS));
    return qn_encoder_send_header(writer);
}
