#include "channel_state.h"
#include "shim.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/qnoise/channel_model.h>

#include <cmath>
#include <deque>
#include <utility>

namespace gr::qnoise
{
namespace
{

template <class Interface, class Sample> class channel_block : public shim<Interface, channel_state>
{
public:
    channel_block(const char *name, const settings &initial)
        : block(name, io_signature::make(1, 1, sizeof(Sample)),
                io_signature::make(1, 2, sizeof(Sample))),
          shim<Interface, channel_state>(channel_state(is_real<Sample>), initial),
          d_command_key(pmt::mp(d_state.tag_key))
    {
        if (const std::string note = d_state.load_recording(); !note.empty()) {
            this->log(spdlog::level::info, note);
        }
        if (d_state.recording) {
            this->log_fit_warnings(spdlog::level::warn,
                                   qnoise_recording_warnings(d_state.recording.get()),
                                   "the fit that levels " + d_state.noise_file + " warns: ");
        }
        const qnoise_channel_config config = d_state.config();
        qnoise_channel *created = nullptr;
        check(qnoise_channel_create(&config, &created));
        d_channel.reset(created);
        mention_assumed_power(d_state);
        // The scheduler would place tags by a fixed ratio, which knows nothing of held-back input.
        this->set_tag_propagation_policy(block::TPP_DONT);
    }

    // Starting or unlocking a flowgraph empties its buffers, so the input not yet consumed is gone.
    bool start() override
    {
        const std::lock_guard lock(d_mutex);
        while (!d_tags.empty() && d_tags.back().offset >= d_consumed) {
            d_tags.pop_back();
        }
        d_scanned = d_consumed;
        return true;
    }

    // The scheduler ends a block that asks for input when none can come, so ask for none while
    // there is still something to write.
    void forecast(int, gr_vector_int &required) override
    {
        const std::lock_guard lock(d_mutex);
        size_t needed = 0;
        if (final_input_count()) {
            needed = qnoise_channel_outputs_due(channel(), 0) > 0 ? 0 : 1;
        } else if (skips_inputs()) {
            needed = qnoise_channel_inputs_needed(channel(), 2);
        } else {
            needed = std::min<size_t>(qnoise_channel_inputs_needed(channel(), 1), 1);
        }
        required[0] = static_cast<int>(needed);
    }

    int general_work(int room, gr_vector_int &available, gr_vector_const_void_star &inputs,
                     gr_vector_void_star &outputs) override
    {
        const std::lock_guard lock(d_mutex);
        buffers left{static_cast<const Sample *>(inputs[0]),
                     static_cast<size_t>(available[0]),
                     static_cast<Sample *>(outputs[0]),
                     outputs.size() > 1 ? static_cast<Sample *>(outputs[1]) : nullptr,
                     static_cast<size_t>(room),
                     final_input_count() == available[0]};
        collect_tags(left.count);
        const uint64_t end_of_room = this->nitems_written(0) + room;
        while (may_write(left) > 0 && run(left, deliver_tags(left, end_of_room - left.room))) {
        }
        mention_wrap();
        this->consume(0, available[0] - static_cast<int>(left.count));
        return room - static_cast<int>(left.room);
    }

private:
    using shim<Interface, channel_state>::d_mutex;
    using shim<Interface, channel_state>::d_state;

    struct buffers {
        const Sample *in;
        size_t count;
        Sample *out;
        Sample *gain; // null unless it is connected
        size_t room;
        bool is_last; // no input follows `in`
    };

    qnoise_channel *channel() const { return d_channel.get(); }

    // How many inputs are left, once it is known that no more will come.
    std::optional<int> final_input_count()
    {
        const buffer_reader_sptr reader = this->detail()->input(0);
        const thread::scoped_lock lock(*reader->mutex());
        return reader->done() ? std::optional(reader->items_available()) : std::nullopt;
    }

    bool skips_inputs() const { return d_state.scalars.epsilon > 1; }

    // An output may get the tags of skipped inputs, so it waits until all of them have arrived.
    size_t may_write(const buffers &left) const
    {
        if (left.is_last || !skips_inputs()) {
            return left.room;
        }
        const size_t due = qnoise_channel_outputs_due(channel(), left.count);
        return std::min(left.room, due > 0 ? due - 1 : 0);
    }

    // Keeps the new tags, with offsets that count from the channel's first input.
    void collect_tags(size_t count)
    {
        const uint64_t first = this->nitems_read(0);
        const uint64_t already_seen = d_scanned - d_consumed;
        if (already_seen >= count) {
            return;
        }
        std::vector<tag_t> found;
        this->get_tags_in_range(found, 0, first + already_seen, first + count);
        for (tag_t &tag : found) {
            tag.offset = tag.offset - first + d_consumed;
            d_tags.push_back(tag);
        }
        d_scanned = d_consumed + count;
    }

    // A tag on one of the last inputs may be nearest to an output that will never exist.
    uint64_t outputs_before(const tag_t &tag, const buffers &left) const
    {
        const uint64_t distance =
            qnoise_channel_output_index(channel(), tag.offset) - qnoise_channel_position(channel());
        if (!left.is_last) {
            return distance;
        }
        const uint64_t due = qnoise_channel_outputs_due(channel(), left.count);
        return std::min(distance, due > 0 ? due - 1 : 0);
    }

    // Obeys and passes on the tags of the next output. Returns how many outputs may then follow.
    size_t deliver_tags(const buffers &left, uint64_t offset)
    {
        for (; !d_tags.empty(); d_tags.pop_front()) {
            tag_t &tag = d_tags.front();
            if (const uint64_t distance = outputs_before(tag, left); distance > 0) {
                return std::min<uint64_t>(distance, may_write(left));
            }
            if (!d_state.tag_key.empty() && pmt::eq(tag.key, d_command_key)) {
                this->obey("tag", tag.value);
            }
            if (!d_state.block_tags) {
                tag.offset = offset;
                this->add_item_tag(0, tag);
            }
        }
        return may_write(left);
    }

    // Writes up to `limit` outputs, and returns whether anything moved.
    bool run(buffers &left, size_t limit)
    {
        const auto process =
            for_type<Sample>(qnoise_channel_process_f32, qnoise_channel_process_cf32);
        const auto flush = for_type<Sample>(qnoise_channel_flush_f32, qnoise_channel_flush_cf32);
        qnoise_channel_counts done{};
        if (left.count == 0 && left.is_last) {
            check(flush(channel(), left.out, left.gain, limit, &done.produced));
        } else {
            check(process(channel(), left.in, left.count, left.out, left.gain, limit, &done));
        }
        d_consumed += done.consumed;
        left.in += done.consumed;
        left.count -= done.consumed;
        left.out += done.produced;
        left.gain += left.gain ? done.produced : 0;
        left.room -= done.produced;
        return done.consumed + done.produced > 0;
    }

    void commit(const channel_state &next) override
    {
        const qnoise_channel_config config = next.config();
        check(qnoise_channel_configure(channel(), &config));
        mention_assumed_power(next);
    }

    settings readings() const override
    {
        const double scale = qnoise_channel_noise_scale(channel());
        return {{"scale", scale},
                {"noise_voltage", scale},
                {"saturated", qnoise_channel_saturated(channel())},
                {"clipped", qnoise_channel_clipped(channel())},
                {"wraps", qnoise_channel_wraps(channel())}};
    }

    void mention_assumed_power(const channel_state &state)
    {
        if (state.assumes_signal_power() && !std::exchange(d_power_mentioned, true)) {
            this->log(spdlog::level::info, "snr assumes an input of mean power 1, since a block "
                                           "cannot measure ahead; give signal_power to change it");
        }
    }

    void mention_wrap()
    {
        if (qnoise_channel_wraps(channel()) > 0 && !std::exchange(d_wrap_mentioned, true)) {
            this->log(spdlog::level::warn,
                      d_state.noise_file + " has wrapped: the same noise is being used again");
        }
    }

    owned<qnoise_channel> d_channel{nullptr, qnoise_channel_destroy};
    const pmt::pmt_t d_command_key;
    std::deque<tag_t> d_tags; // read, but their output is still to come
    uint64_t d_consumed = 0;  // inputs given to the channel
    uint64_t d_scanned = 0;   // inputs whose tags have been read
    bool d_power_mentioned = false;
    bool d_wrap_mentioned = false;
};

} // namespace

channel_model::sptr channel_model::make(const settings &initial)
{
    using impl = channel_block<channel_model, gr_complex>;
    return gnuradio::make_block_sptr<impl>("qnoise_channel_model", initial);
}

channel_model::sptr channel_model::make(double noise_voltage, double frequency_offset,
                                        double epsilon, const std::vector<gr_complex> &taps,
                                        double noise_seed, bool block_tags, const settings &more)
{
    settings initial = more;
    initial.insert({{"noise_voltage", noise_voltage},
                    {"frequency_offset", frequency_offset},
                    {"epsilon", epsilon},
                    {"taps", taps},
                    {"noise_seed", std::trunc(noise_seed)},
                    {"block_tags", block_tags}});
    return make(initial);
}

std::vector<gr_complex> channel_model::taps() const
{
    const value set = get("taps");
    const auto *list = std::get_if<std::vector<qnoise_cf64>>(&set);
    return list ? std::vector<gr_complex>(list->begin(), list->end()) : std::vector<gr_complex>();
}

channel_model_f::sptr channel_model_f::make(const settings &initial)
{
    using impl = channel_block<channel_model_f, float>;
    return gnuradio::make_block_sptr<impl>("qnoise_channel_model_f", initial);
}

} // namespace gr::qnoise
