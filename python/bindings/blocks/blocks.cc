#include "descriptions.h"
#include "values.h"

#include <gnuradio/qnoise/channel_model.h>
#include <gnuradio/qnoise/estimator.h>
#include <gnuradio/qnoise/limiter.h>
#include <gnuradio/qnoise/llr_demapper.h>
#include <gnuradio/qnoise/noise_source.h>
#include <gnuradio/qnoise/pair_source.h>
#include <gnuradio/qnoise/vector_source.h>

namespace
{

using namespace gr::qnoise;

// Lets every block share one compiled copy of the methods.
using unwrapper = configurable &(*)(const py::handle &);

void translate(std::exception_ptr thrown)
{
    try {
        std::rethrow_exception(std::move(thrown));
    } catch (const error &refusal) {
        set_python_error(refusal.status(), refusal.what());
    }
}

// None stands for an argument that was not given.
settings to_arguments(const std::string &block, const description &about, const py::args &in_order,
                      const py::kwargs &by_name)
{
    if (in_order.size() > about.positional.size()) {
        throw py::type_error(block + "() takes at most " + std::to_string(about.positional.size()) +
                             " positional arguments");
    }
    py::dict left = by_name.attr("copy")();
    settings result;
    size_t index = 0;
    for (const parameter &each : about.positional + about.keyword_only) {
        if (index < in_order.size() && left.contains(each.name)) {
            throw py::type_error(block + "() got two values for " + each.name);
        }
        const py::object given =
            index < in_order.size() ? in_order[index++] : left.attr("pop")(each.name, py::none());
        if (!given.is_none()) {
            result[each.name] = to_value(each.name, given);
        }
    }
    if (!left.empty()) {
        throw py::type_error(block + "() has no argument " +
                             std::string(py::repr(left.begin()->first)));
    }
    return result;
}

std::string docstring(const std::string &block, const description &about)
{
    std::string text = block + "(";
    for (const parameter &each : about.positional) {
        text += each.name + std::string(", ");
    }
    text += std::string("**keywords)\n\n") + about.summary +
            "\n\nEvery argument is optional, and has a getter. Those that are not fixed have a "
            "setter too,\nand can be sent in a dict to the message port \"command\".\n\nArgs:";
    for (const parameter &each : about.positional + about.keyword_only) {
        text +=
            "\n    " + std::string(each.name) + ": " + each.help + (each.is_fixed ? " Fixed." : "");
    }
    return text;
}

template <class Function, class... Extra>
void add_method(const py::object &type, const std::string &name, const std::string &help,
                Function function, const Extra &...extra)
{
    type.attr(name.c_str()) = py::cpp_function(function, py::name(name.c_str()),
                                               py::is_method(type), help.c_str(), extra...);
}

// Getters and setters keep the GIL. Function Probe calls them from a daemon thread, and such a
// thread aborts the program if it takes the GIL back while Python is exiting.
void add_getter(const py::object &type, unwrapper unwrap, const parameter &about)
{
    const std::string name = about.name;
    add_method(type, name, name + "()\n\n" + about.help,
               [=](const py::handle &self) { return to_python(name, unwrap(self).get(name)); });
}

void add_setter(const py::object &type, unwrapper unwrap, const parameter &about,
                const char *argument)
{
    const std::string name = about.name;
    add_method(
        type, "set_" + name, "set_" + name + "(" + argument + ")\n\n" + about.help,
        [=](const py::handle &self, const py::handle &given) {
            unwrap(self).set(name, to_value(name, given));
        },
        py::arg(argument));
}

void add_methods(const py::object &type, unwrapper unwrap, const description &about)
{
    for (const parameter &each : about.positional + about.keyword_only + about.readings) {
        add_getter(type, unwrap, each);
    }
    for (const parameter &each : about.positional + about.keyword_only) {
        if (!each.is_fixed) {
            add_setter(type, unwrap, each, each.name);
        }
    }
    add_method(type, "configure",
               "configure(**changes)\n\nMakes all the changes before the next sample, or raises "
               "ValueError and makes none.",
               [=](const py::handle &self, const py::kwargs &by_name) {
                   settings changes;
                   for (const auto &[key, given] : by_name) {
                       const std::string name = py::str(key);
                       changes[name] = to_value(name, given);
                   }
                   unwrap(self).configure(changes);
               });
}

template <class Block> configurable &unwrap(const py::handle &self)
{
    if (!py::isinstance<Block>(self)) {
        throw py::type_error("this method belongs to another kind of block");
    }
    return self.cast<Block &>();
}

template <class Block, class... Bases>
py::object add_block(py::module_ &module, const char *name, const description &about)
{
    py::class_<Block, Bases..., gr::block, gr::basic_block, std::shared_ptr<Block>> type(
        module, name, docstring(name, about).c_str());
    type.def(py::init([=](const py::args &in_order, const py::kwargs &by_name) {
        const settings initial = to_arguments(name, about, in_order, by_name);
        return Block::make(initial);
    }));
    add_methods(type, unwrap<Block>, about);
    return std::move(type);
}

} // namespace

void bind_blocks(py::module_ &module)
{
    // The base classes must be registered before ours.
    py::module_::import("gnuradio.gr");
    py::register_local_exception_translator(translate);
    py::options options;
    options.disable_function_signatures();

    using gr::sync_block;
    add_block<noise_source_f, sync_block>(module, "noise_source_f", described::noise_source_f());
    add_block<noise_source_c, sync_block>(module, "noise_source_c", described::noise_source_c());
    add_block<pair_source, sync_block>(module, "pair_source", described::pair_source());
    add_block<vector_source, sync_block>(module, "vector_source", described::vector_source());

    const py::object channel =
        add_block<channel_model>(module, "channel_model", described::channel_model());
    const parameter timing_offset{"timing_offset", "GNU Radio's name for epsilon."};
    add_getter(channel, unwrap<channel_model>, timing_offset);
    add_setter(channel, unwrap<channel_model>, timing_offset, "epsilon");
    add_block<channel_model_f>(module, "channel_model_f", described::channel_model_f());

    add_block<estimator_c, sync_block>(module, "estimator_c", described::estimator());
    add_block<estimator_f, sync_block>(module, "estimator_f", described::estimator());
    add_block<limiter_c, sync_block>(module, "limiter_c", described::limiter());
    add_block<limiter_f, sync_block>(module, "limiter_f", described::limiter());
    add_block<llr_demapper_c, gr::sync_interpolator, sync_block>(
        module, "llr_demapper_c", described::llr_demapper({described::iq, described::rho}));
    add_block<llr_demapper_f, gr::sync_interpolator, sync_block>(module, "llr_demapper_f",
                                                                 described::llr_demapper({}));
}
