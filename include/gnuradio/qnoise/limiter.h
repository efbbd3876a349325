// Clips or blanks large samples; put it before the matched filter.
//
// Settings: the rows of qnoise_stream_limiter_table(). get("limited") counts the samples changed.
#ifndef GNURADIO_QNOISE_LIMITER_H
#define GNURADIO_QNOISE_LIMITER_H

#include <gnuradio/qnoise/configurable.h>
#include <gnuradio/sync_block.h>

namespace gr::qnoise
{

class GR_QNOISE_API limiter_c : virtual public sync_block, public noise_configurable
{
public:
    using sptr = std::shared_ptr<limiter_c>;
    static sptr make(const settings &initial = {});
};

class GR_QNOISE_API limiter_f : virtual public sync_block, public noise_configurable
{
public:
    using sptr = std::shared_ptr<limiter_f>;
    static sptr make(const settings &initial = {});
};

} // namespace gr::qnoise

#endif
