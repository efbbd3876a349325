/* The decisions are libfec's exactly, ties included: our 16-bit metrics are twice its 32-bit ones,
 * less a constant. */
#include "code/convolutional/kernels/viterbi.h"

#include "code/kernels/intake.h"

#include <string.h>

enum {
    SOFT_STEPS = 128,
    SURE_ZERO = 2 * SOFT_STEPS - 1,

    /* libfec favours the known starting state by only a quarter of one wrong bit. Decoding sure
     * zeros first pins the state. */
    HEAD_START = 2 * 63,
    LEAD_STEPS = 8,

    /* Metrics lie within 8 * 1020 of each other, and move by up to 510 a step. */
    STEPS_BEFORE_RECENTRING = 32,

    STATES_IN_A_WORD = 16,
};

typedef struct {
    shorts metrics[2][QN_MOST_STATES];
    shorts *soft;
    short_bits *decisions; /* state 16 w + s is bit 15 - s of the step's word w */
} workspace;

static size_t words_in_a_step(const qn_trellis *trellis)
{
    return ((size_t)1 << trellis->memory) / STATES_IN_A_WORD;
}

static void *take_work(const qn_trellis *trellis, qn_buffer_pool *buffers)
{
    workspace *work = qn_take(buffers, 1, sizeof *work);
    if (work) {
        work->soft = qn_take(buffers, 2 * trellis->steps, sizeof(shorts));
        work->decisions =
            qn_take(buffers, trellis->steps * words_in_a_step(trellis), sizeof(short_bits));
    }
    return work;
}

static inline shorts survivor(shorts from_low, shorts from_high, short_bits *decisions)
{
    *decisions = *decisions + *decisions - (short_bits)(from_low > from_high);
    return shorts_min(from_low, from_high);
}

static void advance(const qn_trellis *trellis, const shorts *soft, const shorts *restrict before,
                    shorts *restrict after, short_bits *restrict decisions)
{
    const shorts costs[] = {-soft[0] - soft[1], soft[0] - soft[1], soft[1] - soft[0],
                            soft[0] + soft[1]};
    const size_t words = words_in_a_step(trellis);
    const size_t half = words * STATES_IN_A_WORD / 2;
    for (size_t word = 0; word < words; word++) {
        short_bits taken = {0};
#pragma GCC unroll 8
        for (size_t n = 0; n < STATES_IN_A_WORD / 2; n++) {
            const size_t state = word * STATES_IN_A_WORD / 2 + n;
            const shorts cost = costs[trellis->outputs[state]];
            const shorts low = before[state];
            const shorts high = before[state + half];
            after[2 * state] = survivor(low + cost, high - cost, &taken);
            after[2 * state + 1] = survivor(low - cost, high + cost, &taken);
        }
        decisions[word] = taken;
    }
}

static void recentre(shorts *metrics, size_t states)
{
    const shorts centre = metrics[0];
    for (size_t state = 0; state < states; state++) {
        metrics[state] -= centre;
    }
}

static void run_forward(const qn_trellis *trellis, workspace *work)
{
    const size_t states = (size_t)1 << trellis->memory;
    const shorts zeros[] = {all_shorts(SURE_ZERO), all_shorts(SURE_ZERO)};
    for (size_t state = 0; state < states; state++) {
        work->metrics[0][state] = all_shorts(state > 0 ? HEAD_START : 0);
    }
    for (size_t step = 0; step < LEAD_STEPS; step++) {
        advance(trellis, zeros, work->metrics[step % 2], work->metrics[~step % 2], work->decisions);
    }
    for (size_t step = 0; step < trellis->steps; step++) {
        if (step % STEPS_BEFORE_RECENTRING == 0) {
            recentre(work->metrics[step % 2], states);
        }
        advance(trellis, work->soft + 2 * step, work->metrics[step % 2], work->metrics[~step % 2],
                work->decisions + step * words_in_a_step(trellis));
    }
}

/* A decision is the bit that left the state, so it is the message bit of `memory` steps before. */
static void trace_back(const qn_trellis *trellis, const workspace *work, size_t first,
                       uint32_t *message)
{
    const size_t words = words_in_a_step(trellis);
    const short_bits top = (short_bits)all_shorts((int16_t)(1 << (trellis->memory - 1)));
    short_bits states = {0};
    for (size_t bit = trellis->message_bits; bit-- > 0;) {
        const short_bits *decisions = work->decisions + (bit + trellis->memory) * words;
        short_bits word = {0};
        for (size_t n = 0; n < words; n++) {
            word |= decisions[n] & (short_bits)(states >> 4 == (uint16_t)n);
        }
#pragma GCC unroll 4
        for (unsigned power = 1; power < STATES_IN_A_WORD; power *= 2) {
            const uint16_t shift = (uint16_t)power;
            word ^= (word ^ word << shift) & (short_bits)((states & shift) == shift);
        }
        message[bit] |= shorts_signs((shorts)word) << first;
        states = states >> 1 | ((short_bits)((shorts)word >> 15) & top);
    }
}

static void decode(const qn_trellis *trellis, void *work_pointer, const qn_received *received,
                   const float *factors, uint32_t *message)
{
    workspace *work = work_pointer;
    memset(message, 0, trellis->message_bits * sizeof *message);
    for (size_t first = 0; first < received->frames; first += SHORT_LANES) {
        memset(work->soft, 0, 2 * trellis->steps * sizeof(shorts));
        take_shorts(received, first, factors, SOFT_STEPS, trellis->places, trellis->sent_bits,
                    work->soft);
        run_forward(trellis, work);
        trace_back(trellis, work, first, message);
    }
}

const qn_viterbi_kernels QN_KERNEL(qn_viterbi) = {take_work, decode};
