// Turns each symbol into its bits' log-likelihood ratios; positive means 1, as in gr-fec.
//
// Settings: the fields of qnoise_demapper_config in <qnoise/receiver.h>, with q or nu for kappa.
// mod or points is fixed at creation. An optional second input carries each symbol's gain.
#ifndef GNURADIO_QNOISE_LLR_DEMAPPER_H
#define GNURADIO_QNOISE_LLR_DEMAPPER_H

#include <gnuradio/qnoise/configurable.h>
#include <gnuradio/sync_interpolator.h>

namespace gr::qnoise
{

class GR_QNOISE_API llr_demapper_c : virtual public sync_interpolator, public noise_configurable
{
public:
    using sptr = std::shared_ptr<llr_demapper_c>;
    static sptr make(const settings &initial = {});
};

class GR_QNOISE_API llr_demapper_f : virtual public sync_interpolator, public noise_configurable
{
public:
    using sptr = std::shared_ptr<llr_demapper_f>;
    static sptr make(const settings &initial = {});
};

} // namespace gr::qnoise

#endif
