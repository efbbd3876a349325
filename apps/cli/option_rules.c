#include "cli/option_rules.h"

const char *first_given(const arguments *given, const char *const *names)
{
    while (*names && !option_text(given, *names)) {
        names++;
    }
    return *names;
}

int check_option_rules(const arguments *given, const option_rule *rules, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const char *name = first_given(given, rules[i].these);
        const char *const *others = rules[i].others;
        const char *present = first_given(given, others);
        if (name && present && !rules[i].needed) {
            say(given, "--%s cannot be given with --%s", name, present);
            return EXIT_BAD_USAGE;
        }
        if (name && !present && rules[i].needed) {
            say(given, "--%s needs --%s%s%s", name, others[0], others[1] ? " or --" : "",
                others[1] ? others[1] : "");
            return EXIT_BAD_USAGE;
        }
    }
    return 0;
}
