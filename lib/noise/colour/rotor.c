#include "noise/colour/rotor.h"

#include <math.h>

void qn_rotor_init(qn_rotor *rotor, double frequency)
{
    const uint64_t size = (uint64_t)(fabs(frequency) * 0x1p64);
    rotor->step = frequency < 0 ? 0 - size : size;
    for (size_t i = 0; i < QN_TILE; i++) {
        const qn_phasor phasor = qn_rotor_at(rotor, i, 0);
        rotor->cosines[i] = (float)phasor.re;
        rotor->sines[i] = (float)phasor.im;
    }
}

qn_phasor qn_rotor_at(const qn_rotor *rotor, uint64_t position, double added_turns)
{
    return qn_phasor_at((double)(rotor->step * position >> 11) * 0x1p-53 + added_turns);
}
