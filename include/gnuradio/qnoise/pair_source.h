// Two real outputs from one Box-Muller pair.
//
// Settings: those of noise_source_f, and iq, rho, and the second output's loc2 and scale2.
#ifndef GNURADIO_QNOISE_PAIR_SOURCE_H
#define GNURADIO_QNOISE_PAIR_SOURCE_H

#include <gnuradio/qnoise/configurable.h>
#include <gnuradio/sync_block.h>

namespace gr::qnoise
{

class GR_QNOISE_API pair_source : virtual public sync_block, public noise_configurable
{
public:
    using sptr = std::shared_ptr<pair_source>;
    static sptr make(const settings &initial = {});
};

} // namespace gr::qnoise

#endif
