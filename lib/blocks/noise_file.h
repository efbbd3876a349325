// A recording of noise that a block reads when it is made.
#ifndef BLOCKS_NOISE_FILE_H
#define BLOCKS_NOISE_FILE_H

#include "fields.h"

#include <qnoise/recording.h>

namespace gr::qnoise
{

struct noise_file {
    void list(fields &named, const char *help);

    // Reads and fits the file, if there is one. Returns what the user is to be told.
    std::vector<std::string> load();

    std::string path, format, column;
    std::shared_ptr<qnoise_recording> recording;
};

} // namespace gr::qnoise

#endif
