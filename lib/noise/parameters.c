/* The noise's parameters. The channel, the demapper and the sweep borrow and embed them. */
#include "noise/parameters.h"

#include "base/config.h"
#include "base/error.h"

#include <qnoise/source.h>

const qnoise_parameter qn_noise_rows[] = {
    {0},
};

static const char *const pairings[] = {"dependent", "independent", NULL};

#define FIELD(field) QN_FIELD(qnoise_source_config, field)

static const qnoise_parameter rows[] = {
    {FIELD(kappa), .flags = QNOISE_IS_SHAPE | QNOISE_IS_COMMON | QNOISE_IS_LENIENT,
     .low = QNOISE_MIN_KAPPA, .high = QNOISE_MAX_KAPPA, .symbol = "K", .label = "Kappa",
     .group = "Noise", .help = "The tails' shape: -1 is uniform, 0 Gaussian and 1 Cauchy."},
    {FIELD(scale), .flags = QNOISE_IS_COMMON, .initial = 1, .high = INFINITY, .symbol = "S",
     .label = "Scale", .group = "Noise",
     .help = "Sigma; for complex noise each of I and Q has scale/sqrt(2)."},
    {FIELD(loc), .symbol = "M", .label = "Location", .group = "Noise",
     .help = "The location of a real sample, of I, or of a pair's first value."},
    {FIELD(loc2), .flags = QNOISE_FOR_COMPLEX, .symbol = "M", .label = "Second location",
     .group = "Noise", .help = "The location of Q, or of a pair's second value."},
    {FIELD(scale2), .flags = QNOISE_FOR_COMPLEX, .initial = 1, .high = INFINITY, .symbol = "S",
     .label = "Second scale", .group = "Noise", .help = "The sigma of a pair's second value."},
    {FIELD(iq), .flags = QNOISE_FOR_COMPLEX | QNOISE_IS_LENIENT, .choices = pairings,
     .symbol = "PAIRING", .label = "Pairing", .group = "Noise",
     .help = "Whether I and Q spike together, which makes the noise circular."},
    {FIELD(rho), .flags = QNOISE_FOR_COMPLEX | QNOISE_IS_LENIENT, .low = -1, .high = 1,
     .symbol = "R", .label = "Correlation", .group = "Noise",
     .help = "The correlation of I and Q, or of a pair."},
    {FIELD(burst), .flags = QNOISE_IS_LENIENT, .initial = 1, .low = 1, .high = QNOISE_MAX_BURST,
     .symbol = "L", .unit = "samples", .label = "Burst length", .group = "Memory",
     .help = "How long one fluctuating scale is held; needs kappa >= 0."},
    {QN_EMBED(qnoise_source_config, noise, qn_noise_rows)},
    {FIELD(dim), .flags = QNOISE_IS_FIXED, .initial = 1, .low = 1, .high = QNOISE_MAX_DIM,
     .symbol = "D", .label = "Dimension", .group = "Vectors",
     .help = "The values in a vector, which share one fluctuating scale."},
    {FIELD(loc_vector), .symbol = "LIST", .label = "Location", .group = "Vectors",
     .help = "The location of each value of a vector."},
    {FIELD(scale_matrix), .symbol = "LIST", .label = "Scale matrix", .group = "Vectors",
     .help = "A vector's scale matrix, row after row: symmetric and positive definite."},
    {FIELD(seed), .flags = QNOISE_IS_SEED | QNOISE_IS_COMMON, .symbol = "S", .label = "Seed",
     .group = "Random numbers", .help = "Any 64-bit integer. Every run with one seed repeats."},
    {FIELD(stream), .high = QNOISE_MAX_STREAM, .symbol = "S", .label = "Stream",
     .group = "Random numbers", .help = "Picks independent noise under one seed."},
    {FIELD(domain), .flags = QNOISE_IS_HIDDEN, .high = QNOISE_DOMAIN_LAST,
     .help = "Separates the uses of one seed."},
    {0},
};

const qnoise_table *qnoise_source_table(void)
{
    static qnoise_table table = {.maker = "qnoise_source_defaults",
                                 .config_size = sizeof(qnoise_source_config),
                                 .declared = rows};
    return qn_table_ready(&table);
}

void qnoise_source_config_init(qnoise_source_config *config, size_t struct_size)
{
    qn_config_init(qnoise_source_table(), config, struct_size);
}

const char *qnoise_iq_name(qnoise_iq iq)
{
    return qn_word_at(pairings, iq);
}

qnoise_status qnoise_iq_from_name(const char *name, qnoise_iq *iq)
{
    return qn_choose_word("iq", name, pairings, iq);
}
