#include "link/sieved.h"

#include "base/error.h"
#include "base/memory.h"
#include "link/coding.h"
#include "link/detector.h"
#include "link/modulation.h"
#include "noise/sieve.h"

#include <math.h>
#include <stdlib.h>

/* Of the symbols; with more at risk, making every sample is faster. */
static const double LARGEST_SHARE = 0.15;

/* These leave room for rounding in the noise and the slicer. */
static const double SAFE_PART_OF_A_GAP = 0.99;
static const double LEAST_HALF_GAP = 0.02;

typedef struct {
    qn_coding coding;
    qnoise_source *source;
    double share;
    uint32_t *places;
    uint8_t *sent;
    qnoise_cf32 *noise, *symbols;
} sieved;

static double share_at_risk(const qn_point *point)
{
    return qn_dist_radius_sf(point->dist, SAFE_PART_OF_A_GAP * point->modulation->half_gap /
                                              (point->scale * M_SQRT1_2));
}

static qnoise_status open_sieved(void *state, const qn_point *point)
{
    sieved *link = state;
    const size_t symbols = point->layout.symbols;
    link->share = share_at_risk(point);
    QN_TRY(qn_coding_open(&link->coding, point, 0));
    QN_TRY(qn_create_noise_source(point, &link->source));
    link->places = qn_allocate_aligned(symbols, sizeof *link->places);
    link->sent = qn_allocate_aligned(symbols, 1);
    link->noise = qn_allocate_aligned(symbols, sizeof *link->noise);
    link->symbols = qn_allocate_aligned(symbols, sizeof *link->symbols);
    return link->places && link->sent && link->noise && link->symbols ? QNOISE_OK
                                                                      : QN_OUT_OF_MEMORY();
}

static void close_sieved(void *state)
{
    sieved *link = state;
    qn_coding_close(&link->coding);
    qnoise_source_destroy(link->source);
    free(link->places);
    free(link->sent);
    free(link->noise);
    free(link->symbols);
}

static qn_differences run_frame(sieved *link, const qn_point *point, uint64_t frame)
{
    const qn_modulation *modulation = point->modulation;
    const size_t width = point->layout.only_i_matters ? 1 : 2;
    float *values = (float *)link->noise;
    qnoise_source_seek(link->source, frame * point->layout.noise_stride);
    const size_t count = qn_source_sieve(link->source, width, link->share, point->layout.symbols,
                                         link->places, values);
    if (count == 0) {
        return (qn_differences){0, 0};
    }
    qn_draw_frames(&link->coding, frame, 1);
    const uint8_t *labels = qn_labels_to_send(&link->coding, 0);
    for (size_t i = 0; i < count; i++) {
        link->sent[i] = labels[link->places[i]];
    }
    uint8_t *decided = qn_place_for_labels(&link->coding, 0);
    if (width == 1) {
        qn_symbols()->add_levels(modulation->axes[0], link->sent, values, count);
        qn_symbols()->slice_axis(modulation->axes[0], values, decided, count);
    } else {
        qn_modulate(modulation, link->sent, link->symbols, count);
        for (size_t i = 0; i < count; i++) {
            link->symbols[i] += link->noise[i];
        }
        qn_slice(modulation, link->symbols, decided, count);
    }
    return qn_symbols()->compare(link->sent, decided, count);
}

/* A unit is one frame. */
static qnoise_status run(void *state, const qn_point *point, uint64_t first_unit, size_t units,
                         const atomic_bool *abandon, qn_counts *counts)
{
    for (size_t i = 0; i < units && !atomic_load(abandon); i++) {
        const qn_differences wrong = run_frame(state, point, first_unit + i);
        counts[i] = point->unit.size;
        counts[i].bit_errors = wrong.bits;
        counts[i].frame_errors = wrong.bits > 0;
        counts[i].symbol_errors = wrong.labels;
    }
    return QNOISE_OK;
}

static const qn_link sieved_link = {
    .state_size = sizeof(sieved), .open = open_sieved, .close = close_sieved, .run = run};

static bool is_plain(const qn_point *point)
{
    const qnoise_ber_config *config = point->config;
    const bool has_one_radius =
        point->layout.only_i_matters || (config->iq == QNOISE_IQ_DEPENDENT && config->rho == 0);
    return !point->code && !point->modulation->differential && point->layout.packet.smear == 0 &&
           !qn_has_gain(config) && qn_only_slices(point) && has_one_radius && config->burst == 1 &&
           !config->recording && !point->noise->model && qn_memory_of_noise(point) == 0 &&
           point->noise->law.law == QNOISE_LAW_COUPLED;
}

void qn_take_shortcut(qn_point *point)
{
    if (point->link == &qn_chain_link && is_plain(point) &&
        point->modulation->half_gap > LEAST_HALF_GAP && share_at_risk(point) < LARGEST_SHARE) {
        point->link = &sieved_link;
    }
}
