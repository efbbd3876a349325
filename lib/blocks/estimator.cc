#include "shim.h"

#include <gnuradio/qnoise/estimator.h>
#include <qnoise/fit.h>

#include <cmath>
#include <utility>

namespace gr::qnoise
{
namespace
{

struct estimator_state {
    void list(fields &named)
    {
        named.field("length", length, "Samples in a window.");
        named.field("skip", skip, "Samples left out after each window.");
        // The fitter would say so only at the end of each window, and never for a length of 0.
        if (length < QNOISE_FIT_MIN_SAMPLES) {
            throw error("length must be at least " + std::to_string(QNOISE_FIT_MIN_SAMPLES) +
                        ", not " + std::to_string(length));
        }
    }

    uint64_t length = 16384;
    uint64_t skip = 0;
};

template <class Interface, class Sample>
class estimator_block : public shim<Interface, estimator_state>
{
public:
    estimator_block(const char *name, const settings &initial)
        : sync_block(name, io_signature::make(1, 1, sizeof(Sample)), io_signature::make(0, 0, 0)),
          shim<Interface, estimator_state>({}, initial)
    {
        qnoise_fitter *created = nullptr;
        check(qnoise_fitter_create(!is_real<Sample>, &created));
        d_fitter.reset(created);
        this->message_port_register_out(d_port);
    }

    // Only this thread touches the fitter, so getters and setters never wait for a fit.
    int work(int available, gr_vector_const_void_star &inputs, gr_vector_void_star &) override
    {
        if (d_to_take == 0 && d_to_skip == 0) {
            const std::lock_guard lock(this->d_mutex);
            d_to_take = this->d_state.length;
            d_to_skip = this->d_state.skip;
            d_fault.clear();
        }
        const bool is_taking = d_to_take > 0;
        uint64_t &left = is_taking ? d_to_take : d_to_skip;
        const uint64_t count = std::min<uint64_t>(available, left);
        left -= count;
        if (is_taking) {
            note(qnoise_fitter_add_f32(d_fitter.get(), static_cast<const float *>(inputs[0]),
                                       count));
            if (left == 0) {
                finish_window();
            }
        }
        return static_cast<int>(count);
    }

private:
    void note(qnoise_status status)
    {
        if (status != QNOISE_OK && d_fault.empty()) {
            d_fault = qnoise_last_error();
        }
    }

    void finish_window()
    {
        qnoise_fit_result fit = qnoise_fit_result_empty();
        note(qnoise_fitter_finish(d_fitter.get(), &fit));
        const bool was_failing = std::exchange(d_is_failing, !d_fault.empty());
        if (!d_is_failing) {
            for (uint32_t left = fit.warnings & ~d_warnings_mentioned; left; left &= left - 1) {
                const auto lowest = static_cast<qnoise_fit_warning>(left & (0 - left));
                this->log(spdlog::level::info, qnoise_fit_warning_text(lowest));
            }
            d_warnings_mentioned |= fit.warnings;
            publish(fit);
        } else if (!was_failing) {
            this->log(spdlog::level::warn, "no estimate until the input changes: " + d_fault);
        }
    }

    void publish(const qnoise_fit_result &fit)
    {
        {
            const std::lock_guard lock(this->d_mutex);
            d_kappa = fit.kappa;
            d_scale = fit.scale;
            d_fits++;
        }
        pmt::pmt_t estimate = pmt::make_dict();
        estimate = pmt::dict_add(estimate, pmt::mp("scale"), pmt::from_double(fit.scale));
        estimate = pmt::dict_add(estimate, pmt::mp("kappa"), pmt::from_double(fit.kappa));
        this->message_port_pub(d_port, estimate);
    }

    // A change takes effect with the next window.
    void commit(const estimator_state &) override {}

    settings readings() const override
    {
        return {{"kappa", d_kappa}, {"scale", d_scale}, {"fits", d_fits}};
    }

    const pmt::pmt_t d_port = pmt::mp("estimate");
    owned<qnoise_fitter> d_fitter{nullptr, qnoise_fitter_destroy};
    uint64_t d_to_take = 0;
    uint64_t d_to_skip = 0;
    std::string d_fault; // why this window cannot be fitted
    bool d_is_failing = false;
    uint32_t d_warnings_mentioned = 0;

    double d_kappa = NAN;
    double d_scale = NAN;
    uint64_t d_fits = 0;
};

description describe_estimator()
{
    return {"Fits each window of samples, and publishes {kappa, scale} on the port \"estimate\".",
            {"length", "skip"},
            {own_row("kappa", QNOISE_TYPE_REAL, "The last fit's shape; NaN before the first."),
             own_row("scale", QNOISE_TYPE_REAL, "The last fit's scale; NaN before the first."),
             own_row("fits", QNOISE_TYPE_COUNT, "How many fits were published.")},
            rows_of(estimator_state())};
}

} // namespace

estimator_c::sptr estimator_c::make(const settings &initial)
{
    using impl = estimator_block<estimator_c, gr_complex>;
    return gnuradio::make_block_sptr<impl>("qnoise_estimator_c", initial);
}

estimator_f::sptr estimator_f::make(const settings &initial)
{
    using impl = estimator_block<estimator_f, float>;
    return gnuradio::make_block_sptr<impl>("qnoise_estimator_f", initial);
}

template <> description describe<estimator_c>()
{
    return describe_estimator();
}

template <> description describe<estimator_f>()
{
    return describe_estimator();
}

} // namespace gr::qnoise
