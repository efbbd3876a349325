#include <qnoise/output_file.h>

#include "scratch_folder.h"

#include <sys/stat.h>
#include <unistd.h>

#include "support.h"

TEST_GROUP(output_file)
{
    scratch_folder folder;
    qnoise_output *output = nullptr;

    void teardown() override
    {
        qnoise_output_close(output);
    }

    void start(const std::string &name)
    {
        CHECK_OK(qnoise_output_open(folder.path(name).c_str(), &output));
        CHECK_OK(qnoise_output_printf(output, "new %d", 1));
        CHECK_OK(qnoise_output_flush(output));
    }
};

TEST(output_file, the_old_contents_stay_until_the_commit)
{
    folder.save("a", "old");
    start("a");
    STRCMP_EQUAL("old", folder.contents("a").c_str());
    CHECK_OK(qnoise_output_commit(output));
    STRCMP_EQUAL("new 1", folder.contents("a").c_str());
    LONGS_EQUAL(1, folder.file_count());
    CHECK_REFUSED(qnoise_output_write(output, "x", 1), "already complete");
}

TEST(output_file, closing_without_a_commit_leaves_nothing)
{
    start("a");
    qnoise_output_close(output);
    output = nullptr;
    LONGS_EQUAL(0, folder.file_count());
}

TEST(output_file, links_are_followed_and_the_mode_is_kept)
{
    LONGS_EQUAL(0, chmod(folder.save("target", "old").c_str(), 0640));
    LONGS_EQUAL(0, symlink("target", folder.path("near").c_str()));
    LONGS_EQUAL(0, symlink(folder.path("near").c_str(), folder.path("far").c_str()));
    start("far");
    CHECK_OK(qnoise_output_commit(output));
    STRCMP_EQUAL("new 1", folder.contents("target").c_str());
    CHECK(std::filesystem::is_symlink(folder.path("far")));
    LONGS_EQUAL(0640, static_cast<long>(std::filesystem::status(folder.path("far")).permissions()));
}

TEST(output_file, a_link_to_a_missing_file_creates_that_file)
{
    LONGS_EQUAL(0, symlink("target", folder.path("link").c_str()));
    start("link");
    CHECK_OK(qnoise_output_commit(output));
    STRCMP_EQUAL("new 1", folder.contents("target").c_str());
}

TEST(output_file, the_longest_name_can_be_written)
{
    start(std::string(255, 'n'));
    CHECK_OK(qnoise_output_commit(output));
}

TEST(output_file, a_target_that_cannot_be_written_fails_at_once)
{
    LONGS_EQUAL(0, symlink("loop", folder.path("loop").c_str()));
    for (const std::string &path : {folder.path("missing/a"), folder.path("."), folder.path("loop"),
                                    folder.path(std::string(256, 'n')), std::string()}) {
        CHECK_FAILS(QNOISE_ERROR_IO, qnoise_output_open(path.c_str(), &output), "cannot write");
    }
}

TEST(output_file, a_failure_is_repeated_by_the_commit)
{
    CHECK_OK(qnoise_output_open("/dev/full", &output));
    const std::string block(1 << 16, 'x');
    CHECK_FAILS(QNOISE_ERROR_IO, qnoise_output_write(output, block.data(), block.size()), "space");
    CHECK_FAILS(QNOISE_ERROR_IO, qnoise_output_commit(output), "space");
    CHECK_FALSE(qnoise_output_pipe_closed(output));
}
