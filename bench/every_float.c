/* Tries every input of the f32 approximations against libm in double, and from their worst errors
 * bounds the radius at each kappa. Exits with 1 if a bound fails. */
#include "noise/kernels/math_f32.h"

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    double error;
    double input;
} worst_case;

/* Written so that a NaN becomes the worst case and stays so. */
static void note(worst_case *worst, double error, double input)
{
    if (!(error <= worst->error) && !isnan(worst->error)) {
        *worst = (worst_case){error, input};
    }
}

static void try_depth(worst_case *worst, uint64_t bits)
{
    const double u = ((double)bits + 0.5) * 0x1p-40;
    note(worst, fabs(depth_f32((uint32_t)(bits >> 8), (uint32_t)(bits & 0xFF)) / -log2(u) - 1), u);
}

/* Every first 32 bits of U1, and every 40 bits where U1 > 1 - 2^-10 and the last 8 weigh most. */
static worst_case sweep_depth(void)
{
    worst_case worst = {0, 0};
    for (uint64_t high = 1 << 16; high < UINT64_C(1) << 32; high++) {
        try_depth(&worst, high << 8 | (uint32_t)(high * 0x9E3779B9u) >> 24);
    }
    for (uint64_t gap = 1; gap <= UINT64_C(1) << 30; gap++) {
        try_depth(&worst, (UINT64_C(1) << 40) - gap);
    }
    return worst;
}

static worst_case sweep_angle(void)
{
    worst_case worst = {0, 0};
    for (uint32_t bits = 0; bits < 1 << 24; bits++) {
        const double u = (bits + 0.5) * 0x1p-24;
        const float cosine = cosine_f32(bits << 8);
        const float sine = sine_f32(bits << 8);
        note(&worst, fabsf(cosine) > 1 ? INFINITY : fabs(cosine / cos(2 * M_PI * u) - 1), u);
        note(&worst, fabsf(sine) > 1 ? INFINITY : fabs(sine / sin(2 * M_PI * u) - 1), u);
    }
    return worst;
}

/* Every float depth that the f32 passes meet. The depth's own worst error is carried through by
 * d ln R / d ln depth, and the sum is divided by 1 + |ln R|. */
static worst_case sweep_radius(double kappa, double depth_error)
{
    worst_case worst = {0, 0};
    const float deepest = kappa * 16 > 122 ? (float)(122 / kappa) : 16;
    for (uint32_t bits = bits_of_f32(0x1p-41f); bits <= bits_of_f32(deepest); bits++) {
        const float depth = f32_of(bits);
        const double y = 2 * M_LN2 * kappa * depth;
        const double grown = expm1(y);
        const double exact = sqrt(kappa == 0 ? 2 * M_LN2 * depth : grown / kappa);
        const double slope = kappa == 0 ? 0.5 : y * (grown + 1) / grown / 2;
        const float radius =
            kappa == 0 ? gaussian_radius_f32(depth)
                       : radius_f32(depth, (float)(2 * kappa), (float)(1 / kappa), kappa > 3.5);
        note(&worst, (fabs(radius / exact - 1) + slope * depth_error) / (1 + fabs(log(exact))),
             depth);
    }
    return worst;
}

int main(void)
{
    const worst_case depth = sweep_depth();
    const worst_case angle = sweep_angle();
    printf("-log2 U1: worst relative error %.2e, at U1 = %.13g\n", depth.error, depth.input);
    printf("cos, sin: worst relative error %.2e, at U2 = %.9g\n", angle.error, angle.input);
    bool good = angle.error < 0x1p-22;

    static const double kappas[] = {-1, -1.0 / 3, -1e-12, 0, 1e-12, 0.1, 0.25, 1, 3.3, 7, 15.9, 16};
    for (size_t i = 0; i < sizeof kappas / sizeof *kappas; i++) {
        const worst_case radius = sweep_radius(kappas[i], depth.error);
        printf("radius, kappa %g: at most %.2e (1 + |ln R|), at depth %.9g\n", kappas[i],
               radius.error, radius.input);
        fflush(stdout);
        good = good && radius.error <= 1e-6;
    }
    puts(good ? "every bound holds" : "A BOUND FAILS");
    return !good;
}
