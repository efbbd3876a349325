// The channel of <qnoise/channel.h> for PDUs of samples, on the message ports "pdus".
//
// Each PDU passes by itself and keeps its metadata. The noise and fading of the k-th depend only on
// the seed and k. Settings: those of channel_model, but for the ones about tags.
#ifndef GNURADIO_QNOISE_PDU_CHANNEL_H
#define GNURADIO_QNOISE_PDU_CHANNEL_H

#include <gnuradio/block.h>
#include <gnuradio/qnoise/configurable.h>

namespace gr::qnoise
{

class GR_QNOISE_API pdu_channel_c : virtual public block, public noise_configurable
{
public:
    using sptr = std::shared_ptr<pdu_channel_c>;
    static sptr make(const settings &initial = {});
};

class GR_QNOISE_API pdu_channel_f : virtual public block, public noise_configurable
{
public:
    using sptr = std::shared_ptr<pdu_channel_f>;
    static sptr make(const settings &initial = {});
};

} // namespace gr::qnoise

#endif
