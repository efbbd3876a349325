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

std::string mutated(std::string bytes, std::mt19937 &random)
{
    static const char *const pieces[] = {",",
                                         ";",
                                         "\t",
                                         " ",
                                         "\n",
                                         "\r",
                                         "\"",
                                         "#",
                                         "-",
                                         ".",
                                         "e",
                                         "j",
                                         "(",
                                         ")",
                                         "[",
                                         "{}",
                                         "0",
                                         "1e999",
                                         "nan",
                                         "\xff\xfe",
                                         "\xc2",
                                         "\xc2\xa0",
                                         "null",
                                         "999999999999999999",
                                         "\xff\xff\xff\xff"};
    for (unsigned edits = 1 + random() % 4; edits > 0 && !bytes.empty(); edits--) {
        const size_t at = random() % bytes.size();
        const std::string piece = pieces[random() % std::size(pieces)];
        switch (random() % 8) {
        case 0:
            bytes.erase(at, 1 + random() % (random() % 8 == 0 ? bytes.size() : 6));
            break;
        case 1:
            bytes.insert(at, bytes.substr(random() % bytes.size(), random() % 40));
            break;
        case 2:
        case 3:
            bytes.insert(at, piece);
            break;
        case 4:
        case 5:
            bytes.replace(at, piece.size(), piece);
            break;
        default:
            bytes[at] = static_cast<char>(random());
        }
    }
    return bytes;
}

// Whatever the file holds, it gives an error text, or finite values that a rewind gives again.
bool is_read_soundly(const std::string &path, const char *column, const scratch_folder &folder)
{
    qnoise_reader *opened = nullptr;
    if (qnoise_reader_open(path.c_str(), nullptr, column, &opened) != QNOISE_OK) {
        CHECK(*qnoise_last_error());
        return false;
    }
    const reader_handle reader(opened, qnoise_reader_close);
    const qnoise_sample_info *info = qnoise_reader_info(opened);
    std::vector<double> passes[2];
    for (std::vector<double> &pass : passes) {
        double *values = nullptr;
        size_t count = 0;
        if (qnoise_reader_load_f64(opened, 100000, &values, &count) != QNOISE_OK) {
            return false;
        }
        pass.assign(values, values + count * info->columns * (info->is_complex ? 2 : 1));
        qnoise_free(values);
        if (qnoise_reader_rewind(opened) != QNOISE_OK) {
            return false;
        }
    }
    CHECK(passes[0] == passes[1]);
    CHECK(
        std::all_of(passes[0].begin(), passes[0].end(), [](double x) { return std::isfinite(x); }));
    if (std::string(info->container) == "sigmf") {
        qnoise_writer_config config = qnoise_writer_defaults();
        config.origin = opened;
        config.rate_ratio = 0.37;
        config.operation = "test";
        CHECK_OK(qnoise_writer_finish(open_writer(folder.path("sink.sigmf-meta"), config).get()));
    }
    return true;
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

    std::string written(const std::string &name, const char *type, size_t columns)
    {
        qnoise_writer_config config = qnoise_writer_defaults();
        config.sample_type = type;
        config.columns = columns;
        write_in_pieces(folder.path(name), config, coarse_values(12), random);
        return folder.contents(name);
    }

    // QNOISE_FUZZ_ROUNDS makes the run longer.
    void fuzz(const std::string &name, const std::vector<std::string> &seeds)
    {
        static const char *const columns[] = {nullptr, nullptr, "1", "2,1", "all", "CH1"};
        const char *asked = std::getenv("QNOISE_FUZZ_ROUNDS");
        const long rounds = asked ? std::atol(asked) : 1000;
        long accepted = 0;
        for (long round = 0; round < rounds; round++) {
            const std::string path =
                folder.save(name, mutated(seeds[random() % seeds.size()], random));
            accepted += is_read_soundly(path, columns[random() % std::size(columns)], folder);
        }
        CHECK(accepted > 0 && accepted < rounds);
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

TEST(samples, damaged_text_is_read_soundly_or_refused)
{
    fuzz("a.csv", {"Model,X\nTIME,CH1\n0,0.5\n1e-3,-0.25\n2e-3,1\n", "1,0.2j,(0.1-0.05j)\n",
                   "sep=;\r\nZeit;\"CH1\"\r\n(s);(V)\r\n0;0,5\r\n1;-0,25\r\n2;1\r\n",
                   "0,5\n-0,25\n1\n", "# Time (s) i q\n0 1 2\n1 3 4 # two\n2 5 6\n", "A,0.5\nB,1\n",
                   std::string("\xff\xfe"
                               "1\0\t\0"
                               "2\0\n\0"
                               "3\0\t\0"
                               "4\0\x3d\xd8\0\xde",
                               20)});
}

TEST(samples, damaged_npy_is_read_soundly_or_refused)
{
    std::string by_column = written("a.npy", "f32", 2);
    by_column.replace(by_column.find("False"), 5, "True ");
    fuzz("a.npy", {written("a.npy", "f64", 1), written("a.npy", "i16", 3), by_column});
}

TEST(samples, damaged_wav_is_read_soundly_or_refused)
{
    fuzz("a.wav",
         {written("a.wav", "i16", 1), written("a.wav", "i24", 2), written("a.wav", "f32", 3)});
}

TEST(samples, damaged_sigmf_is_read_soundly_or_refused)
{
    folder.save("a.sigmf-data", std::string(48, 'x'));
    fuzz("a.sigmf-meta",
         {R"({"global":{"core:datatype":"cu8","core:offset":10,"core:trailing_bytes":4,)"
          R"("core:num_channels":1,"core:extensions":[{"name":"x","optional":false}]},)"
          R"("captures":[{"core:sample_start":10,"core:header_bytes":4},)"
          R"({"core:sample_start":15,"core:header_bytes":2,"core:global_index":100}],)"
          R"("annotations":[{"core:sample_start":11,"core:sample_count":3}]})",
          R"({"global":{"core:datatype":"ri16_le","core:dataset":"a.sigmf-data",)"
          R"("core:extensions":{"x":"1"},"qnoise:history":[],"core:sample_rate":0.1}})"});
    fuzz("a.sigmf", {written("a.sigmf", "i16", 1)});
}
