#include "fuzz/targets.h"
#include "scratch_folder.h"

#include <random>
#include <set>

#include "support.h"

namespace
{

namespace fs = std::filesystem;

std::set<fs::path> sorted_entries(const fs::path &folder)
{
    return {fs::directory_iterator(folder), {}};
}

std::string contents(const fs::path &path)
{
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

std::string mutated(std::string bytes, std::mt19937 &random)
{
    static const std::string marks = ",;\t \n\r\"#-.:ej()[0%\xc2";
    static const char *const words[] = {
        "{}",       "1e999",           "nan", "null", "999999999999999999", "\xff\xfe",
        "\xc2\xa0", "\xff\xff\xff\xff"};
    for (unsigned edits = 1 + random() % 4; edits > 0 && !bytes.empty(); edits--) {
        const size_t at = random() % bytes.size();
        const std::string piece = random() % 4 == 0 ? words[random() % std::size(words)]
                                                    : marks.substr(random() % marks.size(), 1);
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

} // namespace

TEST_GROUP(fuzz)
{
    scratch_folder folder;

    bool accepts(const fs::path &target, const std::string &bytes) const
    {
        return fuzz_one(target.filename().c_str(), folder.path(".").c_str(), bytes.data(),
                        bytes.size());
    }
};

TEST(fuzz, the_corpus_is_accepted_but_for_the_files_named_refused)
{
    for (const fs::path &target : sorted_entries(TESTS_DIR "/fuzz/corpus")) {
        for (const fs::path &file : sorted_entries(target)) {
            const bool is_good = file.filename().string().rfind("refused-", 0) != 0;
            CHECK_TEXT(accepts(target, contents(file)) == is_good, file.c_str());
        }
    }
}

TEST(fuzz, damaged_input_is_read_soundly_or_refused)
{
    constexpr int ROUNDS = 300;
    std::mt19937 random(4);
    for (const fs::path &target : sorted_entries(TESTS_DIR "/fuzz/corpus")) {
        std::vector<std::string> seeds;
        for (const fs::path &file : sorted_entries(target)) {
            seeds.push_back(contents(file));
        }
        int accepted = 0;
        for (int round = 0; round < ROUNDS; round++) {
            accepted += accepts(target, mutated(seeds[round % seeds.size()], random));
        }
        CHECK_TEXT(accepted > 0 && accepted < ROUNDS, target.c_str());
    }
}
