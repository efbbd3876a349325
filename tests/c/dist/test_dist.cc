#include <qnoise/dist.h>
#include <qnoise/vector_density.h>

#include "support.h"

TEST_GROUP(dist){};

TEST(dist, the_scalar_forms_match_the_table)
{
    for (const auto &row : reference_rows("distribution.csv")) {
        const double kappa = std::stod(row[0]);
        const double x = std::stod(row[1]);
        const double density = std::exp(std::stod(row[2]));
        const double tail = std::stod(row[3]);
        DOUBLES_EQUAL(density / 2, qnoise_pdf(2 * x, kappa, 0, 2), 1e-11 * density);
        DOUBLES_EQUAL(tail, qnoise_sf(x, kappa, 0, 1), 1e-11 * tail);
        DOUBLES_EQUAL(tail, qnoise_cdf(-x, kappa, 0, 1), 1e-11 * tail);
        if (tail > 0) {
            DOUBLES_EQUAL(x, qnoise_isf(tail, kappa, 0, 1), 1e-11 * x);
            DOUBLES_EQUAL(-x, qnoise_ppf(tail, kappa, 0, 1), 1e-11 * x);
        }
    }
}

TEST(dist, a_refusal_is_nan_with_a_reason)
{
    CHECK(std::isnan(qnoise_sf(0, -1.5, 0, 1)));
    STRCMP_CONTAINS("-1.5", qnoise_last_error());
}

TEST(dist, a_correlated_gaussian_pair_has_the_textbook_density)
{
    const double matrix[] = {4, 1, 1, 1};
    const double point[] = {2, 1};
    double found = 0;
    CHECK_OK(qnoise_vector_logpdf(0, 2, nullptr, matrix, point, &found, 1));
    DOUBLES_EQUAL(-2.0 / 3 - std::log(2 * M_PI * std::sqrt(3)), found, 1e-14);
}
