// Sources of coupled Gaussian noise, with the same bytes as `qnoise gen`.
//
// Settings: kappa (or q or nu), loc, scale, burst, seed and stream. <qnoise/source.h> gives the
// meaning, range and default of each. get("saturated") counts the values held at FLT_MAX.
#ifndef GNURADIO_QNOISE_NOISE_SOURCE_H
#define GNURADIO_QNOISE_NOISE_SOURCE_H

#include <gnuradio/qnoise/configurable.h>
#include <gnuradio/sync_block.h>

namespace gr::qnoise
{

// Real samples.
class GR_QNOISE_API noise_source_f : virtual public sync_block, public noise_configurable
{
public:
    using sptr = std::shared_ptr<noise_source_f>;
    static sptr make(const settings &initial = {});
};

// Complex samples. Also takes iq, rho and loc2, the location of Q.
class GR_QNOISE_API noise_source_c : virtual public sync_block, public noise_configurable
{
public:
    using sptr = std::shared_ptr<noise_source_c>;
    static sptr make(const settings &initial = {});
};

} // namespace gr::qnoise

#endif
