#include "results_text.h"

namespace
{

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
