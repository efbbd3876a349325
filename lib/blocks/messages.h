// Settings as they arrive in messages and stream tags.
#ifndef BLOCKS_MESSAGES_H
#define BLOCKS_MESSAGES_H

#include <gnuradio/qnoise/configurable.h>
#include <pmt/pmt.h>

namespace gr::qnoise
{

// Reads a dict, or one (name . value) pair as the QT GUI controls send. Throws `error`.
settings to_settings(const pmt::pmt_t &message);

} // namespace gr::qnoise

#endif
