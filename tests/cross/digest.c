/* Prints a hash of the noise for each of many laws. */
#include <qnoise/source.h>

#include <inttypes.h>
#include <stdio.h>

enum { COUNT = 6000, DIM = 3 };

static uint64_t fnv1a(uint64_t hash, const void *data, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        hash = (hash ^ ((const unsigned char *)data)[i]) * UINT64_C(0x100000001B3);
    }
    return hash;
}

static bool print_digest(const qnoise_source_config *config)
{
    static float singles[COUNT * DIM];
    static double doubles[COUNT * DIM];
    static qnoise_cf32 pairs[COUNT];
    qnoise_source *source = NULL;
    if (qnoise_source_create(config, &source) != QNOISE_OK) {
        return false;
    }
    uint64_t hash = UINT64_C(0xCBF29CE484222325);
    qnoise_source_fill_f32(source, singles, (size_t)COUNT * DIM);
    hash = fnv1a(hash, singles, sizeof singles);
    qnoise_source_fill_cf32(source, pairs, COUNT);
    qnoise_source_add_cf32(source, pairs, COUNT);
    hash = fnv1a(hash, pairs, sizeof pairs);
    qnoise_source_fill_vector_f32(source, singles, COUNT);
    hash = fnv1a(hash, singles, sizeof singles);
    qnoise_source_fill_f64(source, doubles, COUNT);
    hash = fnv1a(hash, doubles, COUNT * sizeof *doubles);
    qnoise_source_fill_vector_f64(source, doubles, COUNT);
    hash = fnv1a(hash, doubles, sizeof doubles);
    printf("kappa %g, variant %" PRIu64 ": %016" PRIx64 ", %" PRIu64 " saturated\n", config->kappa,
           config->stream, hash, qnoise_source_saturated(source));
    qnoise_source_destroy(source);
    return true;
}

int main(void)
{
    static const double kappas[] = {-1, -0.25, 0, 1e-12, 0.25, 1, 7, 16, 100, 1e6};
    static const double matrix[DIM * DIM] = {2, 0.5, 0.1, 0.5, 1, -0.3, 0.1, -0.3, 3};
    bool good = true;
    for (size_t k = 0; k < sizeof kappas / sizeof *kappas; k++) {
        for (unsigned variant = 0; good && variant < 4; variant++) {
            qnoise_source_config config = qnoise_source_defaults();
            config.kappa = kappas[k];
            config.seed = UINT64_MAX - k;
            config.stream = variant;
            config.loc = 0.1 * variant;
            config.scale = variant == 3 ? 1e-30 : 0.7;
            config.rho = 0.3 * variant;
            config.iq = variant % 2 ? QNOISE_IQ_INDEPENDENT : QNOISE_IQ_DEPENDENT;
            config.burst = variant >= 2 && config.kappa >= 0 ? 5 : 1;
            config.dim = config.kappa < -1.0 / DIM ? 1 : DIM;
            config.scale_matrix = matrix;
            good = print_digest(&config);
        }
    }
    fprintf(stderr, "%s", good ? "" : qnoise_last_error());
    return !good;
}
