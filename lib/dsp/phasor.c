#include "dsp/phasor.h"

#include <math.h>

enum { TERMS = 9 }; /* the next is below 3e-18 within an eighth of a turn */

qn_phasor qn_phasor_at(double turns)
{
    const double quarters = 4 * (turns - round(turns));
    const double whole = round(quarters);
    const double x = (quarters - whole) * M_PI_2;
    double cosine = 1;
    double sine = 1;
    for (int k = 2 * TERMS; k > 0; k -= 2) {
        cosine = 1 - cosine * x * x / (k * (k - 1));
        sine = 1 - sine * x * x / (k * (k + 1));
    }
    sine *= x;
    if (fabs(whole) == 1) {
        return (qn_phasor){-whole * sine, whole * cosine};
    }
    return whole == 0 ? (qn_phasor){cosine, sine} : (qn_phasor){-cosine, -sine};
}
