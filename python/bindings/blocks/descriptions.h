// What Python shows of each block: its arguments in order, its readings, and their help.
#ifndef BINDINGS_BLOCKS_DESCRIPTIONS_H
#define BINDINGS_BLOCKS_DESCRIPTIONS_H

#include <vector>

struct parameter {
    const char *name;
    const char *help;
    bool is_fixed = false; // given at creation only, so it has no setter
};

using parameters = std::vector<parameter>;

struct description {
    const char *summary;
    parameters positional;
    parameters keyword_only;
    parameters readings;
};

inline parameters operator+(parameters first, const parameters &second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

namespace described
{

constexpr bool fixed = true;

constexpr parameter kappa{"kappa", "Shape, -1 to 1e6; heavy tails above the default, 0."};
constexpr parameter q{"q", "The shape as q, below 3, in place of kappa."};
constexpr parameter nu{"nu", "The shape as degrees of freedom, 1 / kappa, in place of kappa."};
constexpr parameter scale{"scale", "Noise level: sigma, or sigma * sqrt(2) for complex samples."};
constexpr parameter loc{"loc", "Location; of I for complex samples, or of a pair's first value."};
constexpr parameter loc2{"loc2", "Location of Q, or of a pair's second value."};
constexpr parameter iq{"iq", "\"dependent\" (the default: both parts spike together) or "
                             "\"independent\"."};
constexpr parameter rho{"rho", "Correlation of the two parts, -1 to 1."};
constexpr parameter burst{"burst", "Samples that share one fluctuating scale; above 1 needs "
                                   "kappa >= 0."};
constexpr parameter seed{"seed", "Any 64-bit integer; a negative one is taken modulo 2**64."};
constexpr parameter stream{"stream", "0 to 2**32 - 1: independent noise under one seed."};
constexpr parameter saturated{"saturated", "How many values were held at the largest float."};

inline description source(const char *summary, const parameters &positional,
                          const parameters &more = {})
{
    return {summary, positional, parameters{q, nu, burst, stream} + more, {saturated}};
}

inline description noise_source_f()
{
    return source("Real coupled Gaussian (q-Gaussian) noise.", {kappa, scale, loc, seed});
}

inline description noise_source_c()
{
    return source("Complex coupled Gaussian noise; scale is the amplitude of "
                  "analog.noise_source_c.",
                  {kappa, scale, iq, rho, seed}, {loc, loc2});
}

inline description pair_source()
{
    const parameter scale2{"scale2", "Sigma of the second output."};
    return source("Two real outputs from one Box-Muller pair.",
                  {kappa, scale, scale2, loc, loc2, rho, seed}, {iq});
}

inline description vector_source()
{
    return source(
        "Vectors from the coupled Gaussian in dim dimensions.",
        {{"dim", "Values in a vector, 1 to 4096; by default it follows scale_matrix or loc.",
          fixed},
         kappa,
         {"scale_matrix", "Symmetric positive definite, dim by dim; None is the identity."},
         {"loc", "Location: dim values, or one for all."},
         seed},
        {scale});
}

constexpr parameter epsilon{"epsilon", "Input samples for each output sample, 0.01 to 100."};
constexpr parameter taps{"taps", "The multipath filter, not normalised."};
constexpr parameter block_tags{"block_tags", "Whether to drop the input's tags.", fixed};

inline description channel(const char *summary, const parameters &positional,
                           const parameters &more)
{
    const parameters common{
        q,
        nu,
        {"snr", "The noise level in dB below signal_power, in place of scale."},
        {"snr_def", "The noise power that snr uses: \"scale\", \"power\" or \"geometric\"."},
        {"signal_power", "The input's mean power, for snr; 1 is assumed."},
        burst,
        {"shadow_db", "Deviation of log-normal shadowing, in dB."},
        {"shadow_length", "Samples between independent shadowing values."},
        {"mult_kappa", "Shape of the multiplicative noise."},
        {"mult_q", "That shape as q."},
        {"mult_nu", "That shape as degrees of freedom."},
        {"mult_scale", "Scale of the multiplicative noise; 0 is off."},
        {"mult_mean", "The gain that the multiplicative noise is added to."},
        {"mult_hold", "Samples that share one gain."},
        {"clip", "The largest output magnitude; 0 is no limit."},
        stream,
        {"noise_file", "A recording to replay in place of generated noise.", fixed},
        {"noise_format", "Its format, if its extension does not say.", fixed},
        {"noise_column", "Its column or channel, as text, if it has several.", fixed},
        {"tag_key", "Key of the tags that change parameters; \"\" obeys none.", fixed}};
    return {summary,
            positional,
            common + more,
            {saturated,
             {"clipped", "How many samples clip has limited."},
             {"wraps", "How many times noise_file has started over."}}};
}

inline description channel_model()
{
    return channel("Stands in for channels.channel_model, with heavy tails and fading.\n\n"
                   "An optional second output carries the multiplicative gain.",
                   {{"noise_voltage", "GNU Radio's name for scale."},
                    {"frequency_offset", "GNU Radio's name for cfo."},
                    epsilon,
                    taps,
                    {"noise_seed", "GNU Radio's name for seed."},
                    block_tags,
                    kappa},
                   {scale,
                    {"cfo", "Carrier offset, in cycles a sample."},
                    {"phase", "Carrier phase, in radians."},
                    {"mult_real", "Whether the gain is real, not circular complex."},
                    iq,
                    rho,
                    seed});
}

inline description channel_model_f()
{
    return channel("The channel for real signals.\n\n"
                   "An optional second output carries the multiplicative gain.",
                   {kappa, scale, seed}, {epsilon, taps, block_tags});
}

inline description estimator()
{
    return {"Fits each window of samples, and publishes {kappa, scale} on the port \"estimate\".",
            {{"length", "Samples in a window, at least 16."},
             {"skip", "Samples left out after each window, to save time."}},
            {},
            {{"kappa", "The last fit's shape; NaN before the first."},
             {"scale", "The last fit's scale; NaN before the first."},
             {"fits", "How many fits were published."}}};
}

inline description limiter()
{
    return {"Clips or blanks large samples; it belongs before the matched filter.",
            {{"mode", "\"clip\" (the default) shrinks them, and \"blank\" makes them 0."},
             {"threshold", "The largest magnitude let through; None follows peak and scale."}},
            {{"peak", "The largest magnitude of the signal without noise."},
             scale,
             {"kappa", "No effect; it lets an estimator's messages in."}},
            {{"limited", "How many samples were changed."}}};
}

inline description llr_demapper(const parameters &more)
{
    return {"Each symbol's bits as log-likelihood ratios; positive means 1.\n\n"
            "An optional second input carries the gain of each symbol.",
            {{"mod", "One of liquid-dsp's modulations; \"bpsk\" by default.", fixed}, kappa, scale},
            parameters{q,
                       nu,
                       {"method", "\"exact\" (the default), \"gaussian\" or \"hard\"."},
                       {"points", "Your constellation, in symbol order, in place of mod.", fixed}} +
                more,
            {{"bits_per_symbol", "Outputs for each input."}}};
}

} // namespace described

#endif
