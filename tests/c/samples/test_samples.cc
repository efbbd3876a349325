#include <qnoise/samples.h>

#include "scratch_folder.h"

#include <algorithm>
#include <cfloat>
#include <memory>
#include <random>

#include "support.h"

namespace
{

using reader_handle = std::unique_ptr<qnoise_reader, void (*)(qnoise_reader *)>;
using writer_handle = std::unique_ptr<qnoise_writer, void (*)(qnoise_writer *)>;

reader_handle open_reader(const std::string &path, const char *column = nullptr)
{
    qnoise_reader *reader = nullptr;
    CHECK_OK(qnoise_reader_open(path.c_str(), nullptr, column, &reader));
    return {reader, qnoise_reader_close};
}

writer_handle open_writer(const std::string &path, const qnoise_writer_config &config)
{
    qnoise_writer *writer = nullptr;
    CHECK_OK(qnoise_writer_open(path.c_str(), &config, &writer));
    return {writer, qnoise_writer_close};
}

size_t some_length(std::mt19937 &random)
{
    return 1 + random() % (random() % 4 == 0 ? 9000 : 7);
}

void write_in_pieces(const std::string &path, const qnoise_writer_config &config,
                     const std::vector<float> &values, std::mt19937 &random)
{
    const size_t width = config.columns * (config.is_complex ? 2 : 1);
    const writer_handle writer = open_writer(path, config);
    for (size_t at = 0; at < values.size();) {
        const size_t count = std::min(some_length(random), (values.size() - at) / width);
        CHECK_OK(qnoise_writer_write_f32(writer.get(), &values[at], count));
        at += count * width;
    }
    CHECK_OK(qnoise_writer_commit(writer.get()));
    LONGS_EQUAL(0, qnoise_writer_saturated(writer.get()));
}

std::vector<float> read_in_pieces(qnoise_reader *reader, std::mt19937 &random)
{
    const qnoise_sample_info *info = qnoise_reader_info(reader);
    const size_t width = info->columns * (info->is_complex ? 2 : 1);
    std::vector<float> values;
    for (size_t count = 1; count > 0;) {
        const size_t capacity = some_length(random);
        std::vector<float> piece(capacity * width);
        CHECK_OK(qnoise_reader_read_f32(reader, piece.data(), capacity, &count));
        values.insert(values.end(), piece.data(), piece.data() + count * width);
    }
    return values;
}

} // namespace

TEST_GROUP(samples)
{
    scratch_folder folder;
    std::mt19937 random{4};

    // Multiples of 1/128, which every signed type holds exactly.
    std::vector<float> coarse_values(size_t count)
    {
        std::vector<float> values(count);
        for (float &value : values) {
            value = static_cast<float>(static_cast<int>(random() % 256) - 128) / 128;
        }
        return values;
    }
};

TEST(samples, every_format_reads_back_however_the_calls_are_split)
{
    const std::pair<const char *, const char *> formats[] = {
        {"wav", "i8"},   {"wav", "i16"},        {"wav", "i24"},
        {"wav", "i32"},  {"wav", "f32"},        {"wav", "f64"},
        {"sigmf", "i8"}, {"sigmf-meta", "f32"}, {"sigmf-data", "i16_be"},
        {"npy", "f32"},  {"npy", "f64_be"},     {"csv", "f32"},
        {"txt", "f64"}};
    for (const auto &[extension, type] : formats) {
        for (const bool is_complex : {false, true}) {
            const std::string path = folder.path(std::string("a.") + extension);
            qnoise_writer_config config = qnoise_writer_defaults();
            config.sample_type = type;
            config.is_complex = is_complex;
            const std::vector<float> values = coarse_values(is_complex ? 18002 : 9001);
            write_in_pieces(path, config, values, random);
            const reader_handle reader = open_reader(path);
            CHECK_EQUAL(is_complex, qnoise_reader_info(reader.get())->is_complex);
            CHECK_TEXT(values == read_in_pieces(reader.get(), random), path.c_str());
            CHECK_OK(qnoise_reader_rewind(reader.get()));
            CHECK_TEXT(values == read_in_pieces(reader.get(), random), path.c_str());
        }
    }
}

TEST(samples, rows_of_several_columns_read_back_whole_or_as_a_swapped_pair)
{
    for (const char *name : {"a.wav", "a.npy", "a.sigmf", "a.csv", "a.txt"}) {
        qnoise_writer_config config = qnoise_writer_defaults();
        config.columns = 3;
        const std::vector<float> values = coarse_values(9003);
        write_in_pieces(folder.path(name), config, values, random);
        CHECK(values == read_in_pieces(open_reader(folder.path(name), "all").get(), random));
        std::vector<float> pairs;
        for (size_t i = 0; i < values.size(); i += 3) {
            pairs.insert(pairs.end(), {values[i + 2], values[i]});
        }
        CHECK(pairs == read_in_pieces(open_reader(folder.path(name), "3,1").get(), random));
    }
}

TEST(samples, the_extreme_floats_survive_text)
{
    const std::vector<float> values = {FLT_MAX, -FLT_MAX, FLT_MIN, FLT_TRUE_MIN, 0.1F};
    write_in_pieces(folder.path("a.txt"), qnoise_writer_defaults(), values, random);
    CHECK(values == read_in_pieces(open_reader(folder.path("a.txt")).get(), random));
}

TEST(samples, a_file_that_lacks_samples_cannot_be_committed)
{
    const writer_handle writer = open_writer(folder.path("a.f32"), qnoise_writer_defaults());
    const float values[] = {1, NAN};
    CHECK_FAILS(QNOISE_ERROR_DATA, qnoise_writer_write_f32(writer.get(), values, 2), "sample 1 ");
    CHECK_FAILS(QNOISE_ERROR_DATA, qnoise_writer_commit(writer.get()), "lacks samples");
    CHECK_FALSE(std::filesystem::exists(folder.path("a.f32")));
}

TEST(samples, loading_refuses_more_than_the_caller_allows)
{
    for (const std::string &path :
         {folder.save("a.txt", "1\n2\n3\n"), folder.save("a.f32", std::string(12, '\0'))}) {
        float *values = nullptr;
        size_t count = 0;
        CHECK_FAILS(QNOISE_ERROR_DATA,
                    qnoise_reader_load_f32(open_reader(path).get(), 2, &values, &count), "the 2 ");
        CHECK_OK(qnoise_reader_load_f32(open_reader(path).get(), 3, &values, &count));
        qnoise_free(values);
        LONGS_EQUAL(3, count);
    }
}

TEST(samples, loading_the_first_samples_leaves_the_rest_unread)
{
    const reader_handle reader = open_reader(folder.save("a.txt", "1\n2\n3\n"));
    for (const std::vector<double> &expected : {std::vector<double>{1, 2}, {3}, {}}) {
        double *values = nullptr;
        size_t count = 0;
        CHECK_OK(qnoise_reader_load_first_f64(reader.get(), 2, &values, &count));
        CHECK(expected == std::vector<double>(values, values + count));
        qnoise_free(values);
    }
}
