// What a block tells of itself. Its Python class and its GRC definition are made from this.
#ifndef GNURADIO_QNOISE_DESCRIPTION_H
#define GNURADIO_QNOISE_DESCRIPTION_H

#include <gnuradio/qnoise/configurable.h>
#include <qnoise/parameters.h>

namespace gr::qnoise
{

struct description {
    std::string summary;
    std::vector<std::string> positional;    // the settings that Python also takes in this order
    std::vector<qnoise_parameter> readings; // what only get() answers
    std::vector<qnoise_parameter> parameters;
};

template <class Block> GR_QNOISE_API description describe();

} // namespace gr::qnoise

#endif
