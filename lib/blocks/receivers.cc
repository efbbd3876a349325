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
        named.choice("mode", mode, qnoise_limiter_name, qnoise_limiter_from_name);
        named.real({"threshold"}, threshold);
        named.real({"peak"}, peak);
        named.real({"scale"}, scale);
        named.shape("", kappa, shape);
    }

    qnoise_limiter mode = QNOISE_LIMITER_CLIP;
    std::optional<double> threshold;
    double peak = 1;
    double scale = 1;
    double kappa = 0;
    shape_as_given shape;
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
        check(qnoise_default_threshold(state.mode, state.peak, state.scale, &suited));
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
        named.shape("", scalars.kappa, shape);
        named.real({"scale"}, scalars.scale);
        named.choice("method", scalars.method, qnoise_llr_method_name, qnoise_llr_method_from_name);
        if (!is_real) {
            named.choice("iq", scalars.iq, qnoise_iq_name, qnoise_iq_from_name);
            named.real({"rho"}, scalars.rho);
        }
        named.rest_are_fixed();
        named.at_most_one_of({"mod", "points"});
        named.text({"mod"}, mod);
        named.list({"points"}, points);
    }

    bool is_real;
    qnoise_demapper_config scalars = qnoise_demapper_defaults();
    shape_as_given shape;
    std::string mod = scalars.mod;
    shared_list<qnoise_cf64> points;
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
        if (const auto &points = this->d_state.points) {
            d_points.assign(points->begin(), points->end());
        }
        const qnoise_demapper_config config = config_for(this->d_state);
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

    qnoise_demapper_config config_for(const demapper_state &state) const
    {
        // An empty list needs an address too: to the library, NULL means "use mod".
        static constexpr qnoise_cf32 no_point;
        qnoise_demapper_config config = state.scalars;
        config.mod = state.mod.c_str();
        if (state.points) {
            config.points = d_points.empty() ? &no_point : d_points.data();
            config.point_count = d_points.size();
        }
        return config;
    }

    void commit(const demapper_state &next) override
    {
        const qnoise_demapper_config config = config_for(next);
        check(qnoise_demapper_configure(d_demapper.get(), &config));
    }

    settings readings() const override
    {
        return {{"bits_per_symbol", uint64_t{this->interpolation()}}};
    }

    std::vector<qnoise_cf32> d_points;
    owned<qnoise_demapper> d_demapper{nullptr, qnoise_demapper_destroy};
};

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

} // namespace gr::qnoise
