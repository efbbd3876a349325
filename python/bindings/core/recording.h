// The class _core.Recording, which channel.cc binds.
#ifndef BINDINGS_RECORDING_H
#define BINDINGS_RECORDING_H

#include <qnoise/recording.h>

#include <memory>

struct recording {
    std::unique_ptr<qnoise_recording, decltype(&qnoise_recording_destroy)> handle;
};

#endif
