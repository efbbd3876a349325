#include "convert.h"
#include "recording.h"
#include "results_text.h"

#include <qnoise/results.h>

#include <pybind11/stl.h>

#include <chrono>
#include <exception>
#include <map>
#include <memory>
#include <vector>

namespace
{
constexpr std::chrono::duration<double> watch_period{0.05};

using config_type = qnoise_ber_config;

void read_numbers(const py::dict &settings, config_type &config)
{
    static const std::pair<const char *, double config_type::*> reals[] = {
        {"rolloff", &config_type::rolloff},
        {"threshold", &config_type::threshold},
        {"receiver_kappa", &config_type::receiver_kappa},
        {"rho", &config_type::rho},
        {"mult_kappa", &config_type::mult_kappa},
        {"mult_scale", &config_type::mult_scale},
        {"mult_mean", &config_type::mult_mean},
        {"max_seconds", &config_type::max_seconds},
        {"ber_floor", &config_type::ber_floor},
        {"bits_per_symbol", &config_type::bits_per_symbol},
    };
    static const std::pair<const char *, uint64_t config_type::*> counts[] = {
        {"frame_bits", &config_type::frame_bits}, {"sps", &config_type::sps},
        {"burst", &config_type::burst},           {"mult_hold", &config_type::mult_hold},
        {"errors", &config_type::errors},         {"max_bits", &config_type::max_bits},
    };
    for (const auto &[name, field] : reals) {
        if (!settings[name].is_none()) {
            config.*field = to_real(name, settings[name]);
        }
    }
    for (const auto &[name, field] : counts) {
        if (!settings[name].is_none()) {
            config.*field = to_count(name, settings[name]);
        }
    }
    config.seed = to_seed("seed", settings["seed"]);
    config.mult_real = py::bool_(settings["mult_real"]);
}

class sweep
{
public:
    explicit sweep(const py::dict &settings) : m_link(settings["link"])
    {
        static const std::pair<const char *, const char * config_type::*> words[] = {
            {"mod", &config_type::mod},
            {"code", &config_type::code},
            {"receiver", &config_type::receiver},
            {"interleaver", &config_type::interleaver},
            {"csi", &config_type::csi},
            {"method", &config_type::method},
            {"recording_name", &config_type::recording_name},
        };
        config_type config = qnoise_ber_defaults();
        read_numbers(settings, config);
        std::map<std::string, std::string> texts;
        for (const auto &[name, field] : words) {
            if (!settings[name].is_none()) {
                config.*field = (texts[name] = py::str(settings[name])).c_str();
            }
        }
        check(qnoise_iq_from_name(std::string(py::str(settings["iq"])).c_str(), &config.iq));
        check(qnoise_snr_def_from_name(std::string(py::str(settings["snr_def"])).c_str(),
                                       &config.snr_def));
        const auto kappas = settings["kappa"].cast<std::vector<double>>();
        const auto ebn0s = settings["ebn0"].cast<std::vector<double>>();
        config.kappa = kappas.data();
        config.kappa_count = kappas.size();
        config.ebn0 = ebn0s.data();
        config.ebn0_count = ebn0s.size();
        if (!settings["recording"].is_none()) {
            config.recording = settings["recording"].cast<recording &>().handle.get();
        }
        config.link = m_link.is_none() ? nullptr : call_link;
        config.link_context = this;
        qnoise_ber_sweep *made = nullptr;
        check(qnoise_ber_create(&config, &made));
        m_sweep.reset(made);
    }

    void store_in(const std::string &path, bool resume, bool force)
    {
        qnoise_ber_store *store = nullptr;
        check(qnoise_ber_store_open(m_sweep.get(), path.c_str(), resume, force, &store));
        m_store.reset(store);
    }

    // `report` gets the points settled, their total, and the seconds left.
    void run(const py::handle &threads, const py::object &report)
    {
        const uint64_t count = to_count("threads", threads);
        m_report = report;
        qnoise_status status = QNOISE_OK;
        {
            const gil_released released;
            status = qnoise_ber_run(m_sweep.get(), count, watch, this, watch_period.count());
        }
        const qnoise_status saved = m_store ? qnoise_ber_store_finish(m_store.get()) : QNOISE_OK;
        m_store.reset();
        check(saved);
        if (m_raised) {
            std::rethrow_exception(std::exchange(m_raised, nullptr));
        }
        check(status);
    }

    py::str results() const
    {
        qnoise_results *rows = nullptr;
        check(qnoise_results_from_sweep(m_sweep.get(), &rows));
        return text_of(rows, QNOISE_RESULTS_JSON);
    }

private:
    // No exception may pass through the C library, so it waits here until the run has ended.
    template <typename Call> qnoise_status in_python(Call call)
    {
        std::optional<py::gil_scoped_acquire> held;
        wait_if_python_exits([&] { held.emplace(); });
        try {
            call();
            return QNOISE_OK;
        } catch (...) {
            m_raised = std::current_exception();
            return QNOISE_ERROR_INTERRUPTED;
        }
    }

    static qnoise_status call_link(void *context, qnoise_ber_trial *trial)
    {
        auto &self = *static_cast<sweep *>(context);
        return self.in_python([&] {
            const py::tuple counts = call_back(self.m_link, trial->kappa, trial->scale, trial->seed,
                                               trial->ebn0_db, trial->esn0_db);
            trial->bits = to_count("the link's bits", counts[0]);
            trial->bit_errors = to_count("the link's bit_errors", counts[1]);
            trial->frames = to_count("the link's frames", counts[2]);
            trial->frame_errors = to_count("the link's frame_errors", counts[3]);
        });
    }

    static qnoise_status watch(void *context)
    {
        auto &self = *static_cast<sweep *>(context);
        const qnoise_status saved =
            self.m_store ? qnoise_ber_store_update(self.m_store.get()) : QNOISE_OK;
        // Taking the GIL after every batch would wait on the program's other threads.
        const auto now = std::chrono::steady_clock::now();
        if (saved != QNOISE_OK || now - self.m_watched < watch_period) {
            return saved;
        }
        self.m_watched = now;
        return self.in_python([&] {
            const qnoise_ber_sweep *points = self.m_sweep.get();
            if (PyErr_CheckSignals() != 0) {
                throw py::error_already_set();
            }
            call_back(self.m_report, qnoise_ber_settled_count(points),
                      qnoise_ber_point_count(points), qnoise_ber_seconds_left(points));
        });
    }

    py::object m_link, m_report;
    std::exception_ptr m_raised;
    std::chrono::steady_clock::time_point m_watched;
    std::unique_ptr<qnoise_ber_sweep, void (*)(qnoise_ber_sweep *)> m_sweep{nullptr,
                                                                            qnoise_ber_destroy};
    std::unique_ptr<qnoise_ber_store, void (*)(qnoise_ber_store *)> m_store{nullptr,
                                                                            qnoise_ber_store_close};
};
} // namespace

void bind_ber(py::module_ &module)
{
    py::class_<sweep>(module, "Sweep")
        .def(py::init<const py::dict &>())
        .def("store_in", &sweep::store_in)
        .def("run", &sweep::run)
        .def("results", &sweep::results);
}
