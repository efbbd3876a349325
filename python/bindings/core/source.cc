#include "convert.h"

#include <qnoise/source.h>

#include <pybind11/numpy.h>

#include <memory>

namespace
{
using real_array = py::array_t<double, py::array::c_style | py::array::forcecast>;

struct source {
    std::unique_ptr<qnoise_source, decltype(&qnoise_source_destroy)> handle{nullptr,
                                                                            qnoise_source_destroy};
};

// _generator.py has checked the arrays' shapes against dim.
void configure(source &self, const py::dict &settings)
{
    qnoise_source_config config = qnoise_source_defaults();
    config.kappa = settings["kappa"].cast<double>();
    config.loc = settings["loc"].cast<double>();
    config.scale = settings["scale"].cast<double>();
    config.loc2 = settings["loc2"].cast<double>();
    config.scale2 = settings["scale2"].cast<double>();
    config.rho = settings["rho"].cast<double>();
    check(qnoise_iq_from_name(std::string(py::str(settings["iq"])).c_str(), &config.iq));
    config.burst = to_count("burst", settings["burst"]);
    config.seed = to_seed("seed", settings["seed"]);
    config.stream = to_count("stream", settings["stream"]);
    config.dim = to_count("dim", settings["dim"]);
    real_array loc_vector;
    real_array scale_matrix;
    if (!settings["loc_vector"].is_none()) {
        loc_vector = settings["loc_vector"].cast<real_array>();
        config.loc_vector = loc_vector.data();
    }
    if (!settings["scale_matrix"].is_none()) {
        scale_matrix = settings["scale_matrix"].cast<real_array>();
        config.scale_matrix = scale_matrix.data();
    }

    qnoise_status status = QNOISE_OK;
    {
        const gil_released released;
        qnoise_source *made = self.handle.get();
        if (made) {
            status = qnoise_source_configure(made, &config);
        } else {
            status = qnoise_source_create(&config, &made);
            self.handle.reset(made);
        }
    }
    check(status);
}

// The array's first axis counts the samples; _generator.py has checked its type and layout.
template <typename Sample, void (*function)(qnoise_source *, Sample *, size_t)>
void write(source &self, py::array &out)
{
    auto *samples = static_cast<Sample *>(out.mutable_data());
    const auto count = static_cast<size_t>(out.shape(0));
    const gil_released released;
    function(self.handle.get(), samples, count);
}

void fill_pair(source &self, py::array &out)
{
    auto *first = static_cast<float *>(out.mutable_data());
    const auto count = static_cast<size_t>(out.shape(1));
    const gil_released released;
    qnoise_source_fill_pair_f32(self.handle.get(), first, first + count, count);
}
} // namespace

void bind_source(py::module_ &module)
{
    py::class_<source>(module, "Source")
        .def(py::init([](const py::dict &settings) {
            source made;
            configure(made, settings);
            return made;
        }))
        .def("configure", configure)
        .def("seek",
             [](source &self, const py::handle &position) {
                 qnoise_source_seek(self.handle.get(), to_count("position", position));
             })
        .def("position", [](source &self) { return qnoise_source_position(self.handle.get()); })
        .def("saturated", [](source &self) { return qnoise_source_saturated(self.handle.get()); })
        .def("fill_float32", write<float, qnoise_source_fill_f32>)
        .def("fill_float64", write<double, qnoise_source_fill_f64>)
        .def("fill_complex64", write<qnoise_cf32, qnoise_source_fill_cf32>)
        .def("fill_complex128", write<qnoise_cf64, qnoise_source_fill_cf64>)
        .def("vector_float32", write<float, qnoise_source_fill_vector_f32>)
        .def("vector_float64", write<double, qnoise_source_fill_vector_f64>)
        .def("add_float32", write<float, qnoise_source_add_f32>)
        .def("add_float64", write<double, qnoise_source_add_f64>)
        .def("add_complex64", write<qnoise_cf32, qnoise_source_add_cf32>)
        .def("add_complex128", write<qnoise_cf64, qnoise_source_add_cf64>)
        .def("fill_pair", fill_pair);
}
