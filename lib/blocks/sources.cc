#include "shim.h"

#include <gnuradio/qnoise/noise_source.h>
#include <gnuradio/qnoise/pair_source.h>
#include <gnuradio/qnoise/vector_source.h>
#include <qnoise/source.h>

#include <cmath>

namespace gr::qnoise
{
namespace
{

enum class output { real, complex, pair, vector };

struct source_state {
    explicit source_state(output produced) : kind(produced) {}

    void list(fields &named)
    {
        named.shape("", scalars.kappa, shape);
        named.real({"scale"}, scalars.scale);
        named.count({"burst"}, scalars.burst);
        named.seed({"seed"}, scalars.seed);
        named.count({"stream"}, scalars.stream);
        if (kind == output::vector) {
            list_vector_fields(named);
            return;
        }
        named.real({"loc"}, scalars.loc);
        if (kind != output::real) {
            named.real({"loc2"}, scalars.loc2);
            named.real({"rho"}, scalars.rho);
            named.choice("iq", scalars.iq, qnoise_iq_name, qnoise_iq_from_name);
        }
        if (kind == output::pair) {
            named.real({"scale2"}, scalars.scale2);
        }
    }

    void list_vector_fields(fields &named)
    {
        named.list({"loc"}, loc);
        named.list({"scale_matrix"}, matrix);
        if (dim == 0) {
            dim = matrix ? std::lround(std::sqrt(matrix->size())) : loc ? loc->size() : 1;
        }
        named.rest_are_fixed();
        named.count({"dim"}, dim);
    }

    // The library takes bare pointers, so only this side can know that the lists are long enough.
    qnoise_source_config config() const
    {
        qnoise_source_config result = scalars;
        if (kind != output::vector) {
            return result;
        }
        result.dim = dim;
        if (loc && loc->size() == 1) {
            result.loc = loc->front();
        } else if (loc) {
            result.loc_vector = values_of("loc", *loc, dim);
        }
        result.scale_matrix = matrix ? values_of("scale_matrix", *matrix, dim * dim) : nullptr;
        return result;
    }

    const double *values_of(const std::string &name, const std::vector<double> &values,
                            size_t needed) const
    {
        if (values.size() != needed) {
            throw error(name + " must have " + std::to_string(needed) + " values for dim = " +
                        std::to_string(dim) + ", not " + std::to_string(values.size()));
        }
        return values.data();
    }

    output kind;
    qnoise_source_config scalars = qnoise_source_defaults();
    shape_as_given shape;
    uint64_t dim = 0; // 0 until it is given or follows from a list
    shared_list<double> loc = std::make_shared<std::vector<double>>(1, scalars.loc);
    shared_list<double> matrix;
};

template <class Interface, output kind> class source_block : public shim<Interface, source_state>
{
public:
    source_block(const char *name, const settings &initial)
        : sync_block(name, io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          shim<Interface, source_state>(source_state(kind), initial)
    {
        const qnoise_source_config config = this->d_state.config();
        qnoise_source *source = nullptr;
        check(qnoise_source_create(&config, &source));
        d_source.reset(source);

        const int ports = kind == output::pair ? 2 : 1;
        const size_t floats = kind == output::complex ? 2 : config.dim;
        this->set_output_signature(
            io_signature::make(ports, ports, static_cast<int>(floats * sizeof(float))));
    }

    int work(int count, gr_vector_const_void_star &, gr_vector_void_star &outputs) override
    {
        const std::lock_guard lock(this->d_mutex);
        auto *out = static_cast<float *>(outputs[0]);
        if constexpr (kind == output::real) {
            qnoise_source_fill_f32(d_source.get(), out, count);
        } else if constexpr (kind == output::complex) {
            qnoise_source_fill_cf32(d_source.get(), static_cast<gr_complex *>(outputs[0]), count);
        } else if constexpr (kind == output::pair) {
            qnoise_source_fill_pair_f32(d_source.get(), out, static_cast<float *>(outputs[1]),
                                        count);
        } else {
            qnoise_source_fill_vector_f32(d_source.get(), out, count);
        }
        return count;
    }

private:
    void commit(const source_state &next) override
    {
        const qnoise_source_config config = next.config();
        check(qnoise_source_configure(d_source.get(), &config));
    }

    settings readings() const override
    {
        return {{"saturated", qnoise_source_saturated(d_source.get())}};
    }

    owned<qnoise_source> d_source{nullptr, qnoise_source_destroy};
};

} // namespace

noise_source_f::sptr noise_source_f::make(const settings &initial)
{
    using impl = source_block<noise_source_f, output::real>;
    return gnuradio::make_block_sptr<impl>("qnoise_noise_source_f", initial);
}

noise_source_c::sptr noise_source_c::make(const settings &initial)
{
    using impl = source_block<noise_source_c, output::complex>;
    return gnuradio::make_block_sptr<impl>("qnoise_noise_source_c", initial);
}

pair_source::sptr pair_source::make(const settings &initial)
{
    using impl = source_block<pair_source, output::pair>;
    return gnuradio::make_block_sptr<impl>("qnoise_pair_source", initial);
}

vector_source::sptr vector_source::make(const settings &initial)
{
    using impl = source_block<vector_source, output::vector>;
    return gnuradio::make_block_sptr<impl>("qnoise_vector_source", initial);
}

} // namespace gr::qnoise
