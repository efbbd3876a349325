#include "convert.h"
#include "fit_warnings.h"
#include "recording.h"
#include "settings.h"

#include <qnoise/channel.h>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>

#include <memory>

namespace
{
struct channel {
    std::unique_ptr<qnoise_channel, decltype(&qnoise_channel_destroy)> handle;
};

// _arrays.py has made every array of samples C-contiguous float32 or complex64.
bool is_real(const py::array &samples)
{
    return samples.itemsize() == sizeof(float);
}

recording prepare(const py::array &samples)
{
    const void *data = samples.data();
    const auto count = static_cast<size_t>(samples.size());
    const bool real = is_real(samples);
    qnoise_recording *made = nullptr;
    check_without_gil([&] {
        return real ? qnoise_recording_create_f32(static_cast<const float *>(data), count, &made)
                    : qnoise_recording_create_cf32(static_cast<const qnoise_cf32 *>(data), count,
                                                   &made);
    });
    return {{made, qnoise_recording_destroy}};
}

qnoise_channel_config to_config(const settings &given, bool real_signal, const recording *replayed)
{
    auto config = given.config<qnoise_channel_config>();
    config.real_signal = real_signal;
    config.recording = replayed ? replayed->handle.get() : nullptr;
    return config;
}

channel create(const settings &given, bool real_signal, const recording *replayed)
{
    const qnoise_channel_config config = to_config(given, real_signal, replayed);
    qnoise_channel *made = nullptr;
    check(qnoise_channel_create(&config, &made));
    return {{made, qnoise_channel_destroy}};
}

void configure(channel &self, const settings &given, bool real_signal, const recording *replayed)
{
    const qnoise_channel_config config = to_config(given, real_signal, replayed);
    check(qnoise_channel_configure(self.handle.get(), &config));
}

// `out`, and `gain` unless it is empty, have room for all the outputs due. Returns how many came.
template <typename Sample, auto process, auto flush>
size_t run(channel &self, const py::array &in, py::array &out, py::array &gain, bool last)
{
    const auto *samples = static_cast<const Sample *>(in.data());
    auto *outputs = static_cast<Sample *>(out.mutable_data());
    auto *gains = gain.size() > 0 ? static_cast<Sample *>(gain.mutable_data()) : nullptr;
    const auto count = static_cast<size_t>(in.size());
    const auto room = static_cast<size_t>(out.size());
    qnoise_channel_counts done = {0, 0};
    size_t flushed = 0;
    qnoise_status status = QNOISE_OK;
    {
        const gil_released released;
        status = process(self.handle.get(), samples, count, outputs, gains, room, &done);
        if (status == QNOISE_OK && last) {
            status = flush(self.handle.get(), outputs + done.produced,
                           gains ? gains + done.produced : nullptr, room - done.produced, &flushed);
        }
    }
    check(status);
    return done.produced + flushed;
}

double signal_power(const py::array &signal)
{
    const void *data = signal.data();
    const auto count = static_cast<size_t>(signal.size());
    qnoise_power_meter meter = {0, 0};
    if (is_real(signal)) {
        const gil_released released;
        qnoise_power_meter_add_f32(&meter, static_cast<const float *>(data), count);
    } else {
        const gil_released released;
        qnoise_power_meter_add_cf32(&meter, static_cast<const qnoise_cf32 *>(data), count);
    }
    double power = 0;
    check(qnoise_power_meter_read(&meter, &power));
    return power;
}

template <auto getter> auto get(channel &self)
{
    return getter(self.handle.get());
}
} // namespace

void bind_channel(py::module_ &module)
{
    module.attr("channel_table") = table_object(qnoise_channel_table());
    module.def("signal_power", signal_power);
    py::class_<recording>(module, "Recording")
        .def(py::init(&prepare))
        .def("warnings", [](const recording &self) {
            return fit_warnings(qnoise_recording_warnings(self.handle.get()));
        });
    py::class_<channel>(module, "Channel")
        .def(py::init(&create))
        .def("configure", configure)
        .def("run_float32", run<float, qnoise_channel_process_f32, qnoise_channel_flush_f32>)
        .def("run_complex64",
             run<qnoise_cf32, qnoise_channel_process_cf32, qnoise_channel_flush_cf32>)
        .def("outputs_due",
             [](channel &self, size_t count) {
                 return qnoise_channel_outputs_due(self.handle.get(), count);
             })
        .def("seek",
             [](channel &self, const py::handle &position) {
                 qnoise_channel_seek(self.handle.get(), to_count("position", position));
             })
        .def("position", get<qnoise_channel_position>)
        .def("noise_scale", get<qnoise_channel_noise_scale>)
        .def("saturated", get<qnoise_channel_saturated>)
        .def("clipped", get<qnoise_channel_clipped>)
        .def("wraps", get<qnoise_channel_wraps>);
}
