// The entry point of an extension; built once for _core and once for _blocks.
#include <pybind11/pybind11.h>

#define ENTRY(name) void bind_##name(pybind11::module_ &module);
#include "binding_list.h"
#undef ENTRY

// The extra step expands MODULE_NAME before pybind11 pastes it into other names.
#define DEFINE_MODULE(name, variable) PYBIND11_MODULE(name, variable)

DEFINE_MODULE(MODULE_NAME, module)
{
#define ENTRY(name) bind_##name(module);
#include "binding_list.h"
#undef ENTRY
}
