// Fits the coupled Gaussian to a stream, a window at a time.
//
// Each fit leaves the port "estimate" as the dict {kappa, scale}, which the other blocks' command
// ports take. Settings: the rows of qnoise_estimator_table().
// get() also answers "kappa", "scale" (both NaN before the first fit) and "fits".
#ifndef GNURADIO_QNOISE_ESTIMATOR_H
#define GNURADIO_QNOISE_ESTIMATOR_H

#include <gnuradio/qnoise/configurable.h>
#include <gnuradio/sync_block.h>

namespace gr::qnoise
{

class GR_QNOISE_API estimator_c : virtual public sync_block, public configurable
{
public:
    using sptr = std::shared_ptr<estimator_c>;
    static sptr make(const settings &initial = {});
};

class GR_QNOISE_API estimator_f : virtual public sync_block, public configurable
{
public:
    using sptr = std::shared_ptr<estimator_f>;
    static sptr make(const settings &initial = {});
};

} // namespace gr::qnoise

#endif
