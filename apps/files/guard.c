#include "files/guard.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static const char *const HALVES[] = {".sigmf-meta", ".sigmf-data"};

typedef struct {
    struct stat items[3]; /* of the name itself, and of the two halves */
    size_t count;
} file_set;

static void add_file(file_set *files, const char *path)
{
    struct stat *facts = &files->items[files->count];
    files->count += strcmp(path, "-") != 0 && stat(path, facts) == 0 && S_ISREG(facts->st_mode);
}

static file_set files_named(const char *path, bool may_be_stem)
{
    file_set files = {.count = 0};
    add_file(&files, path);
    const char *dot = strrchr(path, '.');
    const bool is_half = dot && (!strcasecmp(dot, HALVES[0]) || !strcasecmp(dot, HALVES[1]));
    const int stem = (int)(is_half ? (size_t)(dot - path) : strlen(path));
    for (size_t i = 0; i < 2 && (is_half || may_be_stem); i++) {
        char half[PATH_MAX];
        snprintf(half, sizeof half, "%.*s%s", stem, path, HALVES[i]);
        add_file(&files, half);
    }
    return files;
}

bool would_replace(const char *output, const char *format, const char *input)
{
    const file_set written = files_named(output, format && !strcasecmp(format, "sigmf"));
    const file_set read = files_named(input, files_named(input, false).count == 0);
    for (size_t w = 0; w < written.count; w++) {
        for (size_t r = 0; r < read.count; r++) {
            if (written.items[w].st_dev == read.items[r].st_dev &&
                written.items[w].st_ino == read.items[r].st_ino) {
                return true;
            }
        }
    }
    return false;
}

/* Among names, a file has a dot or a slash, or follows a colon as in alist:FILE. */
static bool would_replace_listed(const char *output, const char *format, const char *list)
{
    while (*list) {
        list += strspn(list, ", ");
        char item[PATH_MAX];
        const size_t length = strcspn(list, ",");
        snprintf(item, sizeof item, "%.*s", (int)length, list);
        const char *colon = strchr(item, ':');
        if ((strpbrk(item, "./") && would_replace(output, format, item)) ||
            (colon && would_replace(output, format, colon + 1))) {
            return true;
        }
        list += length;
    }
    return false;
}

int check_spares_inputs(const arguments *given, const char *output, const char *format)
{
    for (int i = 0; output && i < given->option_count; i++) {
        const listed_option *entry = given->options[i].entry;
        const char *value = given->options[i].value;
        const bool is_file = entry->value_name && !strcmp(entry->value_name, "FILE");
        const bool is_list = entry->row && entry->row->flags & QNOISE_IS_NAMES;
        if ((is_file && value != output && would_replace(output, format, value)) ||
            (is_list && would_replace_listed(output, format, value))) {
            say(given, "%s is a file of --%s and is not replaced; give the output another name",
                output, entry->name);
            return EXIT_BAD_USAGE;
        }
    }
    const int count = given->operand_count;
    const bool is_operand = count > 0 && given->operands[count - 1] == output;
    for (int i = 0; output && !is_operand && i < count; i++) {
        if (would_replace(output, format, given->operands[i])) {
            say(given, "%s would overwrite %s, which is not replaced; give the output another name",
                output, given->operands[i]);
            return EXIT_BAD_USAGE;
        }
    }
    return 0;
}
