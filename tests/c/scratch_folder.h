// A folder for a test's files, removed when the test ends.
#ifndef TESTS_SCRATCH_FOLDER_H
#define TESTS_SCRATCH_FOLDER_H

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <string>

#include <unistd.h>

class scratch_folder
{
public:
    scratch_folder() : root((parent() / "qnoise-XXXXXX").string())
    {
        if (!mkdtemp(root.data())) {
            throw std::runtime_error("cannot make " + root);
        }
    }

    scratch_folder(const scratch_folder &) = delete;
    scratch_folder &operator=(const scratch_folder &) = delete;

    ~scratch_folder()
    {
        std::error_code ignored;
        std::filesystem::remove_all(root, ignored);
    }

    std::string path(const std::string &name) const { return root + "/" + name; }

    std::string save(const std::string &name, const std::string &bytes) const
    {
        // Truncating would make some file systems write the old contents to the disk first.
        std::filesystem::remove(path(name));
        std::ofstream(path(name), std::ios::binary) << bytes;
        return path(name);
    }

    std::string contents(const std::string &name) const
    {
        std::ifstream file(path(name), std::ios::binary);
        return {std::istreambuf_iterator<char>(file), {}};
    }

    long file_count() const { return std::distance(std::filesystem::directory_iterator(root), {}); }

private:
    // In memory if possible, since the writers sync each file.
    static std::filesystem::path parent()
    {
        return access("/dev/shm", W_OK) == 0 ? "/dev/shm" : std::filesystem::temp_directory_path();
    }

    std::string root;
};

#endif
