// Results cross into Python as their JSON text.
#include "convert.h"

#include <qnoise/results.h>

#include <memory>

namespace
{

py::str text_of(qnoise_results *results, qnoise_results_format format)
{
    char *text = nullptr;
    const qnoise_status status = qnoise_results_to_text(results, format, &text);
    qnoise_results_destroy(results);
    check(status);
    const std::unique_ptr<char, void (*)(void *)> owner(text, qnoise_free);
    return {text};
}

py::str read_results(const std::string &path)
{
    qnoise_results *results = nullptr;
    check_without_gil([&] { return qnoise_results_read(path.c_str(), &results); });
    return text_of(results, QNOISE_RESULTS_JSON);
}

py::str convert_results(const std::string &json, bool to_csv)
{
    qnoise_results *results = nullptr;
    check(qnoise_results_from_json(json.c_str(), &results));
    return text_of(results, to_csv ? QNOISE_RESULTS_CSV : QNOISE_RESULTS_JSON);
}

} // namespace

void bind_results(py::module_ &module)
{
    module.def("read_results", read_results);
    module.def("convert_results", convert_results, py::arg("json"), py::arg("to_csv"));
}
