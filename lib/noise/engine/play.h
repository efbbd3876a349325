#ifndef QN_NOISE_ENGINE_PLAY_H
#define QN_NOISE_ENGINE_PLAY_H

#include "noise/engine/engine.h"
#include "noise/tile.h"

/* As qn_tile_f32() and qn_tile_f64(). It makes the whole tile and keeps it in the workspace, so
 * the bytes cannot depend on where a call starts, and short calls are cheap. */
size_t qn_engine_play(qn_engine *engine, qn_workspace *work, const qn_plan *plan, uint64_t position,
                      size_t count, qn_destination to);

#endif
