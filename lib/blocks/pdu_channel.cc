#include "channel_shim.h"

#include <gnuradio/qnoise/pdu_channel.h>

namespace gr::qnoise
{
namespace
{

template <class Sample> channel_state initial_state()
{
    return {is_real<Sample>, channel_state::carrier::pdus};
}

template <class Interface, class Sample> class pdu_block : public channel_shim<Interface>
{
public:
    pdu_block(const char *name, const settings &initial)
        : block(name, io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          channel_shim<Interface>(initial_state<Sample>(), initial)
    {
        this->message_port_register_in(d_port);
        this->message_port_register_out(d_port);
        this->set_msg_handler(d_port, [this](const pmt::pmt_t &pdu) {
            try {
                this->message_port_pub(d_port, passed(pdu));
            } catch (const error &refusal) {
                this->log(spdlog::level::warn, std::string("PDU dropped: ") + refusal.what());
            }
        });
    }

private:
    pmt::pmt_t passed(const pmt::pmt_t &pdu)
    {
        const auto holds_samples = is_real<Sample> ? pmt::is_f32vector : pmt::is_c32vector;
        if (!pmt::is_pair(pdu) || !holds_samples(pmt::cdr(pdu))) {
            throw error(std::string("expected a pair of metadata and a vector of ") +
                        (is_real<Sample> ? "f32" : "c32") + " samples");
        }
        const std::lock_guard lock(this->d_mutex);
        const size_t count = pmt::length(pmt::cdr(pdu));
        const size_t length = qnoise_channel_packet_length(this->channel(), count);
        const pmt::pmt_t out =
            is_real<Sample> ? pmt::make_f32vector(length, 0) : pmt::make_c32vector(length, 0);
        size_t bytes = 0;
        const auto pass = for_type<Sample>(qnoise_channel_packet_f32, qnoise_channel_packet_cf32);
        check(pass(this->channel(), d_packets++,
                   static_cast<const Sample *>(pmt::uniform_vector_elements(pmt::cdr(pdu), bytes)),
                   count, static_cast<Sample *>(pmt::uniform_vector_writable_elements(out, bytes)),
                   nullptr));
        this->pass_on_warnings(this->d_state);
        return pmt::cons(pmt::car(pdu), out);
    }

    settings readings() const override
    {
        settings all = channel_shim<Interface>::readings();
        all["packets"] = d_packets;
        return all;
    }

    const pmt::pmt_t d_port = pmt::mp("pdus");
    uint64_t d_packets = 0;
};

template <class Sample> description describe_pdu_channel()
{
    description about = describe_channel(
        initial_state<Sample>(),
        "The channel for PDUs of samples. The k-th one's noise depends only on the seed and k.",
        {"kappa", "scale", "seed"});
    about.readings.back() = own_row("packets", QNOISE_TYPE_COUNT, "How many PDUs have passed.");
    return about;
}

} // namespace

pdu_channel_c::sptr pdu_channel_c::make(const settings &initial)
{
    using impl = pdu_block<pdu_channel_c, gr_complex>;
    return gnuradio::make_block_sptr<impl>("qnoise_pdu_channel_c", initial);
}

pdu_channel_f::sptr pdu_channel_f::make(const settings &initial)
{
    using impl = pdu_block<pdu_channel_f, float>;
    return gnuradio::make_block_sptr<impl>("qnoise_pdu_channel_f", initial);
}

template <> description describe<pdu_channel_c>()
{
    return describe_pdu_channel<gr_complex>();
}

template <> description describe<pdu_channel_f>()
{
    return describe_pdu_channel<float>();
}

} // namespace gr::qnoise
