// Include this last: CppUTest's macros clash with the standard headers.
#ifndef TESTS_SUPPORT_H
#define TESTS_SUPPORT_H

#include <qnoise/status.h>

#include <cmath>
#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include <CppUTest/TestHarness.h>

#define CHECK_OK(call) check_ok((call), __FILE__, __LINE__)

inline void check_ok(qnoise_status status, const char *file, size_t line)
{
    CHECK_TRUE_LOCATION(status == QNOISE_OK, "CHECK_OK", "status", qnoise_last_error(), file, line);
}

// The call must fail with `status`, and its error text must hold `words`.
#define CHECK_FAILS(status, call, words)                                                           \
    do {                                                                                           \
        LONGS_EQUAL((status), (call));                                                             \
        STRCMP_CONTAINS((words), qnoise_last_error());                                             \
    } while (0)

#define CHECK_REFUSED(call, words) CHECK_FAILS(QNOISE_ERROR_PARAMETER, call, words)

// The rows of a table in tests/reference/, without its header.
inline std::vector<std::vector<std::string>> reference_rows(const std::string &name)
{
    std::ifstream file(TESTS_DIR "/reference/" + name);
    std::vector<std::vector<std::string>> rows;
    std::string line;
    std::getline(file, line);
    while (std::getline(file, line)) {
        std::istringstream cells(line);
        rows.emplace_back();
        for (std::string cell; std::getline(cells, cell, ',');) {
            rows.back().push_back(cell);
        }
    }
    CHECK_FALSE(rows.empty());
    return rows;
}

#endif
