#include <qnoise/text.h>

#include <cstring>
#include <random>

#include "support.h"

namespace
{
std::vector<double> list(const char *text)
{
    double *values = nullptr;
    size_t count = 0;
    CHECK_OK(qnoise_parse_list("x", text, &values, &count));
    std::vector<double> result(values, values + count);
    qnoise_free(values);
    return result;
}
} // namespace

TEST_GROUP(text){};

TEST(text, counts_are_read_exactly)
{
    const std::pair<const char *, uint64_t> cases[] = {{"1e9", 1000000000},
                                                       {" 2.5E6 ", 2500000},
                                                       {"100.0", 100},
                                                       {"1200e-2", 12},
                                                       {"9007199254740993", 9007199254740993},
                                                       {"18446744073709551615", UINT64_MAX}};
    uint64_t value = 0;
    for (const auto &[text, expected] : cases) {
        CHECK_OK(qnoise_parse_count("n", text, &value));
        CHECK_EQUAL(expected, value);
    }
    for (const char *text : {"", "-1", "1.5", "1e", "1e20", "18446744073709551616", "nan", "1,0"}) {
        CHECK_REFUSED(qnoise_parse_count("n", text, &value), "n must be a whole number");
    }
}

TEST(text, negative_seeds_wrap)
{
    uint64_t seed = 0;
    CHECK_OK(qnoise_parse_seed("seed", "-1", &seed));
    CHECK_EQUAL(UINT64_MAX, seed);
    CHECK_REFUSED(qnoise_parse_seed("seed", "-9223372036854775809", &seed), "-2^63");
}

TEST(text, complex_numbers_take_i_or_j)
{
    const std::pair<const char *, qnoise_cf64> cases[] = {
        {"1", {1, 0}},         {"0.2j", {0, 0.2}},           {"-i", {0, -1}},
        {"(1 + 2i)", {1, 2}},  {"1e-3-2e+2J", {1e-3, -200}}, {"1+-2j", {1, -2}},
        {"\u22121+j", {-1, 1}}};
    qnoise_cf64 value;
    for (const auto &[text, expected] : cases) {
        CHECK_OK(qnoise_parse_complex("tap", text, &value));
        CHECK_TEXT(expected == value, text);
    }
    for (const char *text : {"", "()", "1+2", "1jj", "2j+1", "0x10", "1 2j", "1e999"}) {
        CHECK_REFUSED(qnoise_parse_complex("tap", text, &value), "tap must be");
    }
}

TEST(text, ranges_give_the_values_one_would_type)
{
    CHECK((list("0:0.1:0.3,7") == std::vector<double>{0, 0.1, 0.2, 0.3, 7}));
    CHECK((list("-0.3:0.1:0.1") == std::vector<double>{-0.3, -0.2, -0.1, 0, 0.1}));
    CHECK((list("4:-2:-1") == std::vector<double>{4, 2, 0}));
    CHECK_EQUAL(0.1, list("-10:0.1:1")[101]);
}

TEST(text, bad_lists_are_refused)
{
    double *values = nullptr;
    size_t count = 0;
    for (const char *text : {"", "1,", "0:10", "0:0:1", "0:-1:5", "0:1:inf", "1:2:3:4", "1;2"}) {
        CHECK_REFUSED(qnoise_parse_list("ebn0", text, &values, &count), "ebn0 must be");
    }
    CHECK_REFUSED(qnoise_parse_list("ebn0", "0:1e-12:100", &values, &count), "at most 100000");
}

TEST(text, formatted_numbers_read_back_exactly)
{
    STRCMP_EQUAL("0.1", qnoise_format_real(0.1).text);
    std::mt19937_64 random(1);
    for (int i = 0; i < 5000; i++) {
        const uint64_t bits = random() & ~(UINT64_C(1) << (52 + i % 11));
        double value = 0;
        double read = 0;
        std::memcpy(&value, &bits, sizeof value);
        CHECK_OK(qnoise_parse_real("x", qnoise_format_real(value).text, &read));
        CHECK(value == read);
    }
}

TEST(text, random_text_gives_a_bounded_list_or_an_error)
{
    const std::string alphabet = "0011239..,,::--+eEij() n\xe2\x88\x92";
    std::mt19937 random(2);
    int accepted = 0;
    for (int i = 0; i < 30000; i++) {
        std::string text(random() % 10, ' ');
        for (char &c : text) {
            c = alphabet[random() % alphabet.size()];
        }
        double *reals = nullptr;
        qnoise_cf64 *taps = nullptr;
        size_t count = 1;
        uint64_t whole = 0;
        accepted += qnoise_parse_list("x", text.c_str(), &reals, &count) == QNOISE_OK;
        CHECK(count >= 1 && count <= QNOISE_MAX_LIST_LENGTH);
        qnoise_parse_complex_list("x", text.c_str(), &taps, &count);
        if (qnoise_parse_count("x", text.c_str(), &whole) == QNOISE_OK) {
            CHECK(reals && reals[0] == static_cast<double>(whole));
        }
        qnoise_free(reals);
        qnoise_free(taps);
    }
    CHECK(accepted > 1000);
}
