// Vectors of floats from the coupled Gaussian in dim dimensions.
//
// Settings: those of noise_source_f, where loc may be a list of dim values; scale_matrix, row
// after row; and dim, which is fixed at creation and follows those two if it is not given.
#ifndef GNURADIO_QNOISE_VECTOR_SOURCE_H
#define GNURADIO_QNOISE_VECTOR_SOURCE_H

#include <gnuradio/qnoise/configurable.h>
#include <gnuradio/sync_block.h>

namespace gr::qnoise
{

class GR_QNOISE_API vector_source : virtual public sync_block, public noise_configurable
{
public:
    using sptr = std::shared_ptr<vector_source>;
    static sptr make(const settings &initial = {});
};

} // namespace gr::qnoise

#endif
