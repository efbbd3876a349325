#include "cli/table_options.h"

#include "cli/option_rules.h"

#include <stdio.h>
#include <string.h>

int read_settings(const arguments *given, qnoise_settings **settings)
{
    qnoise_setting changes[MAX_GIVEN_OPTIONS];
    listed_option spelt[MAX_GIVEN_OPTIONS];
    size_t count = 0;
    for (int i = 0; i < given->option_count; i++) {
        const listed_option *entry = given->options[i].entry;
        if (entry->row) {
            spelt[count] = *entry;
            respell(spelt[count].name, '-', '_');
            changes[count] =
                (qnoise_setting){.name = spelt[count].name,
                                 .text = entry->value_name ? given->options[i].value : "1"};
            count++;
        }
    }
    return exit_status(
        given, qnoise_settings_create(given->command->table(), NULL, changes, count, settings));
}

static int check_rule(const arguments *given, const char *name, const char *others, bool needed)
{
    char text[256];
    const char *names[16] = {NULL};
    snprintf(text, sizeof text, "%s", others ? others : "");
    respell(text, '_', '-');
    char *rest = NULL;
    size_t count = 0;
    for (char *word = strtok_r(text, " ", &rest); word && count + 1 < sizeof names / sizeof *names;
         word = strtok_r(NULL, " ", &rest)) {
        names[count++] = word;
    }
    return count ? check_option_rules(given, &(option_rule){NAMES(name), names, needed}, 1) : 0;
}

int check_table_rules(const arguments *given)
{
    int status = 0;
    for (int i = 0; status == 0 && i < given->option_count; i++) {
        const listed_option *entry = given->options[i].entry;
        if (entry->row && entry->row->flags & QNOISE_IS_LENIENT) {
            status = check_rule(given, entry->name, entry->row->excludes, false);
            status = status ? status : check_rule(given, entry->name, entry->row->needs, true);
        }
    }
    return status;
}

option_names given_parameters(const arguments *given, const char *const *except)
{
    option_names found = {{NULL}};
    const char **next = found.names;
    for (int i = 0; i < given->option_count; i++) {
        const listed_option *entry = given->options[i].entry;
        if (entry->row && !is_among(entry->row->name, except)) {
            *next++ = entry->name;
        }
    }
    return found;
}
