#include "noise/level/curve.h"

#include "base/error.h"

#include <math.h>
#include <stdlib.h>

qnoise_status qn_curve_init(qn_curve *curve, qn_curve_function *function, const void *context,
                            double low, double high, int density)
{
    curve->first = (int32_t)floor(low * density) - 1;
    curve->count = (int32_t)ceil(high * density) + 1 - curve->first;
    curve->density = (float)density;
    curve->cubics = calloc((size_t)curve->count, sizeof *curve->cubics);
    if (!curve->cubics) {
        return QN_OUT_OF_MEMORY();
    }
    double before = 0;
    double start = function(context, (double)curve->first / density);
    double end = function(context, (curve->first + 1.0) / density);
    for (int32_t cell = 0; cell < curve->count; cell++) {
        const double after = function(context, (curve->first + cell + 2.0) / density);
        const bool is_straight = cell == 0 || cell + 1 == curve->count;
        const double square = is_straight ? 0 : (before + end) / 2 - start;
        const double cube = is_straight ? 0 : (after - before) / 6 + (start - end) / 2;
        curve->cubics[cell][0] = (float)start;
        curve->cubics[cell][1] = (float)(end - start - square - cube);
        curve->cubics[cell][2] = (float)square;
        curve->cubics[cell][3] = (float)cube;
        before = start;
        start = end;
        end = after;
    }
    return QNOISE_OK;
}
