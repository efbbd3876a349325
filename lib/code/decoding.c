#include "code/decoding.h"

#include "base/table.h"

static const char *const decoders[] = {"auto", "min-sum", "sum-product", "sc", "list", NULL};

#define FIELD(field) QN_FIELD(qnoise_decoder_config, field), .group = "Code"

const qnoise_parameter qn_decoder_rows[] = {
    {FIELD(decoder), .choices = decoders, .symbol = "NAME", .label = "Decoder",
     .help = "LDPC codes take layered min-sum (their usual one) or flooding sum-product. Polar "
             "codes take a CRC-aided list (their usual one) or successive cancellation."},
    {FIELD(iterations), .low = 1, .high = QNOISE_MAX_ITERATIONS, .symbol = "I",
     .label = "Iterations",
     .help = "The most that an LDPC decoder makes, if not 20. It stops when all checks hold."},
    {FIELD(list_size), .low = 1, .high = QNOISE_MAX_LIST_SIZE, .symbol = "L", .label = "List size",
     .help = "The paths that a polar list decoder keeps, if not 8."},
    {FIELD(crc),
     .choices = QN_WORDS("auto", "none", "crc6", "crc11", "crc16", "crc24a", "crc24b", "crc24c"),
     .symbol = "NAME", .label = "CRC",
     .help = "The CRC of a polar code. The standard's is crc11, or crc6 below 20 bits."},
    {0},
};

const char *qn_decoder_name(qnoise_decoder decoder)
{
    return decoders[decoder];
}
