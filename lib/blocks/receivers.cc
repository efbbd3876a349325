#include "shim.h"

#include <gnuradio/qnoise/limiter.h>
#include <gnuradio/qnoise/llr_demapper.h>
#include <qnoise/receiver.h>

namespace gr::qnoise
{
namespace
{

struct limiter_state {
    void list(fields &named)
    {
        named.field("mode", name, "clip shrinks a large sample, and blank makes it 0.");
        check(qnoise_limiter_from_name(name.c_str(), &mode));
        named.field("threshold", threshold,
                    "The largest magnitude let through; None follows peak and scale.");
        named.field("peak", peak, "The largest magnitude of the signal without noise.");
        named.field("scale", scale, "The noise's scale.");
        named.field("kappa", kappa, "No effect; it lets an estimator's messages in.");
    }

    std::string name = "clip";
    qnoise_limiter mode = QNOISE_LIMITER_CLIP;
    std::optional<double> threshold, peak = 1, scale = 1, kappa = 0;
};

template <class Interface, class Sample> class limiter_block : public shim<Interface, limiter_state>
{
public:
    limiter_block(const char *name, const settings &initial)
        : sync_block(name, io_signature::make(1, 1, sizeof(Sample)),
                     io_signature::make(1, 1, sizeof(Sample))),
          shim<Interface, limiter_state>({}, initial), d_threshold(threshold_for(this->d_state))
    {
    }

    int work(int count, gr_vector_const_void_star &inputs, gr_vector_void_star &outputs) override
    {
        const std::lock_guard lock(this->d_mutex);
        const auto limit = for_type<Sample>(qnoise_limit_f32, qnoise_limit_cf32);
        check(limit(this->d_state.mode, d_threshold, static_cast<const Sample *>(inputs[0]),
                    static_cast<Sample *>(outputs[0]), count, &d_limited));
        return count;
    }

private:
    static double threshold_for(const limiter_state &state)
    {
        double suited = 0;
        check(qnoise_default_threshold(state.mode, state.peak.value_or(1), state.scale.value_or(1),
                                       &suited));
        const double threshold = state.threshold.value_or(suited);
        check(qnoise_limit_f32(state.mode, threshold, nullptr, nullptr, 0, nullptr));
        return threshold;
    }

    void commit(const limiter_state &next) override { d_threshold = threshold_for(next); }

    settings readings() const override
    {
        return {{"threshold", d_threshold}, {"limited", d_limited}};
    }

    double d_threshold;
    uint64_t d_limited = 0;
};

struct demapper_state {
    explicit demapper_state(bool real_samples) : is_real(real_samples) {}

    void list(fields &named)
    {
        named.at_most_one_of("mod", "points");
        named.table(held, is_real);
    }

    bool is_real;
    table_settings held{qnoise_demapper_table()};
};

template <class Interface, class Sample>
class demapper_block : public shim<Interface, demapper_state>
{
public:
    demapper_block(const char *name, const settings &initial)
        : sync_interpolator(name, io_signature::make(1, 2, sizeof(Sample)),
                            io_signature::make(1, 1, sizeof(float)), 1),
          shim<Interface, demapper_state>(demapper_state(is_real<Sample>), initial)
    {
        const auto config = this->d_state.held.template config<qnoise_demapper_config>();
        qnoise_demapper *created = nullptr;
        check(qnoise_demapper_create(&config, &created));
        d_demapper.reset(created);
        // Refuses complex points for real samples now, not once the flowgraph runs.
        demap(nullptr, nullptr, nullptr, 0);
        this->set_interpolation(qnoise_demapper_bits_per_symbol(created));
    }

    int work(int count, gr_vector_const_void_star &inputs, gr_vector_void_star &outputs) override
    {
        const std::lock_guard lock(this->d_mutex);
        demap(static_cast<const Sample *>(inputs[0]),
              inputs.size() > 1 ? static_cast<const Sample *>(inputs[1]) : nullptr,
              static_cast<float *>(outputs[0]), count / this->interpolation());
        return count;
    }

private:
    void demap(const Sample *in, const Sample *gain, float *llr, size_t count) const
    {
        if constexpr (is_real<Sample>) {
            check(qnoise_demapper_llr_f32(d_demapper.get(), in, gain, llr, count));
        } else {
            qnoise_demapper_llr_cf32(d_demapper.get(), in, gain, llr, count);
        }
    }

    void commit(const demapper_state &next) override
    {
        const auto config = next.held.config<qnoise_demapper_config>();
        check(qnoise_demapper_configure(d_demapper.get(), &config));
    }

    settings readings() const override
    {
        return {{"bits_per_symbol", uint64_t{this->interpolation()}}};
    }

    owned<qnoise_demapper> d_demapper{nullptr, qnoise_demapper_destroy};
};

description describe_limiter()
{
    return {"Clips or blanks large samples; it belongs before the matched filter.",
            {"mode", "threshold"},
            {own_row("limited", QNOISE_TYPE_COUNT, "How many samples were changed.")},
            rows_of(limiter_state())};
}

description describe_demapper(bool real_samples)
{
    return {"Each symbol's bits as log-likelihood ratios; positive means 1. mod may be one of GNU "
            "Radio's constellation objects.\n\n"
            "An optional second input carries the gain of each symbol.",
            {"mod", "kappa", "scale"},
            {own_row("bits_per_symbol", QNOISE_TYPE_COUNT, "Outputs for each input.")},
            rows_of(demapper_state(real_samples))};
}

} // namespace

limiter_c::sptr limiter_c::make(const settings &initial)
{
    using impl = limiter_block<limiter_c, gr_complex>;
    return gnuradio::make_block_sptr<impl>("qnoise_limiter_c", initial);
}

limiter_f::sptr limiter_f::make(const settings &initial)
{
    using impl = limiter_block<limiter_f, float>;
    return gnuradio::make_block_sptr<impl>("qnoise_limiter_f", initial);
}

llr_demapper_c::sptr llr_demapper_c::make(const settings &initial)
{
    using impl = demapper_block<llr_demapper_c, gr_complex>;
    return gnuradio::make_block_sptr<impl>("qnoise_llr_demapper_c", initial);
}

llr_demapper_f::sptr llr_demapper_f::make(const settings &initial)
{
    using impl = demapper_block<llr_demapper_f, float>;
    return gnuradio::make_block_sptr<impl>("qnoise_llr_demapper_f", initial);
}

template <> description describe<limiter_c>()
{
    return describe_limiter();
}

template <> description describe<limiter_f>()
{
    return describe_limiter();
}

template <> description describe<llr_demapper_c>()
{
    return describe_demapper(false);
}

template <> description describe<llr_demapper_f>()
{
    return describe_demapper(true);
}

} // namespace gr::qnoise
