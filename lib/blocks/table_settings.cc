#include "table_settings.h"

#include <qnoise/dist.h>

#include <deque>

namespace gr::qnoise
{
namespace
{

using reals = std::vector<double>;
using complexes = std::vector<qnoise_cf64>;

// Changes in the library's form, and the text and numbers that they point to.
class change_list
{
public:
    void add(const qnoise_parameter &row, const std::string &name, const value &given)
    {
        qnoise_setting &change = d_changes.emplace_back();
        change.name = name.c_str();
        const auto *singles = std::get_if<std::vector<qnoise_cf32>>(&given);
        const auto *pairs = singles ? &d_widened.emplace_back(singles->begin(), singles->end())
                                    : std::get_if<complexes>(&given);
        if (pairs) {
            point_at(change, reinterpret_cast<const double *>(pairs->data()), pairs->size());
            change.is_complex = true;
        } else if (const auto *list = std::get_if<reals>(&given)) {
            point_at(change, list->data(), list->size());
        } else if (!std::holds_alternative<std::monostate>(given)) {
            const bool is_text = std::holds_alternative<std::string>(given);
            change.text = d_texts
                              .emplace_back(is_text ? to_text(name, given)
                                            : row.type == QNOISE_TYPE_FLAG
                                                ? std::to_string(+to_flag(name, given))
                                                : number_text(name, given))
                              .c_str();
        }
    }

    const std::vector<qnoise_setting> &changes() const { return d_changes; }

private:
    // An empty list needs an address too, or it would stand for the default.
    static void point_at(qnoise_setting &change, const double *numbers, size_t count)
    {
        static const double none = 0;
        change.numbers = count > 0 ? numbers : &none;
        change.count = count;
    }

    std::vector<qnoise_setting> d_changes;
    std::deque<std::string> d_texts;
    std::deque<complexes> d_widened;
};

std::string text_of(const qnoise_parameter &row, const void *config)
{
    char *text = nullptr;
    check(qnoise_parameter_text(&row, config, ',', &text));
    const owned<void> held(text, qnoise_free);
    return text;
}

value list_of(const qnoise_parameter &row, const qnoise_setting &given, const void *config)
{
    const bool wants_pairs = row.type == QNOISE_TYPE_COMPLEXES || row.type == QNOISE_TYPE_POINTS;
    if (given.text && row.type == QNOISE_TYPE_OBJECT) {
        return std::string(given.text);
    }
    if (given.text) {
        qnoise_cf64 *parsed = nullptr;
        size_t count = 0;
        const std::string text = text_of(row, config);
        check(qnoise_parse_complex_list(row.name, text.empty() ? given.text : text.c_str(), &parsed,
                                        &count));
        const owned<void> held(parsed, qnoise_free);
        reals parts(count);
        for (size_t i = 0; i < count; i++) {
            parts[i] = parsed[i].real();
        }
        return wants_pairs ? value(complexes(parsed, parsed + count)) : parts;
    }
    if (given.is_complex) {
        const auto *pairs = reinterpret_cast<const qnoise_cf64 *>(given.numbers);
        return complexes(pairs, pairs + given.count);
    }
    const double *end = given.numbers + given.count;
    return wants_pairs ? value(complexes(given.numbers, end)) : reals(given.numbers, end);
}

} // namespace

void check(qnoise_status status)
{
    if (status != QNOISE_OK) {
        throw error(qnoise_last_error(), status);
    }
}

std::string number_text(const std::string &name, const value &given)
{
    if (const auto *real = std::get_if<double>(&given)) {
        return qnoise_format_real(*real).text;
    }
    if (const auto *whole = std::get_if<int64_t>(&given)) {
        return std::to_string(*whole);
    }
    if (const auto *whole = std::get_if<uint64_t>(&given)) {
        return std::to_string(*whole);
    }
    if (const auto *text = std::get_if<std::string>(&given)) {
        return *text;
    }
    throw error(name + " must be a real number");
}

double to_real(const std::string &name, const value &given)
{
    double number = 0;
    check(qnoise_parse_real(name.c_str(), number_text(name, given).c_str(), &number));
    return number;
}

bool to_flag(const std::string &name, const value &given)
{
    if (const auto *flag = std::get_if<bool>(&given)) {
        return *flag;
    }
    if (const auto *whole = std::get_if<int64_t>(&given)) {
        return *whole != 0;
    }
    throw error(name + " must be true or false");
}

std::string to_text(const std::string &name, const value &given)
{
    const auto *text = std::get_if<std::string>(&given);
    if (!text || text->find('\0') != std::string::npos) {
        throw error(name + " must be text");
    }
    return *text;
}

std::vector<std::string> forms_of(const qnoise_parameter &row)
{
    const std::string name = row.name;
    if (!(row.flags & QNOISE_IS_SHAPE)) {
        return {name};
    }
    const std::string stem = name.substr(0, name.rfind("kappa"));
    return {name, stem + "q", stem + "nu"};
}

table_settings::table_settings(const qnoise_table *table, const settings &initial) : d_table(table)
{
    change(initial);
}

void table_settings::change(const settings &changes)
{
    change_list list;
    for (const auto &[name, given] : changes) {
        list.add(*qnoise_settings_row(d_table, name.c_str()), name, given);
    }
    qnoise_settings *made = nullptr;
    check(qnoise_settings_create(d_table, d_held.get(), list.changes().data(), changes.size(),
                                 &made));
    d_held.reset(made, qnoise_settings_destroy);
}

const qnoise_setting *table_settings::given(const char *name) const
{
    return qnoise_settings_given(d_held.get(), name);
}

value table_settings::get(const std::string &name) const
{
    const qnoise_parameter &row = *qnoise_settings_row(d_table, name.c_str());
    const void *config = qnoise_settings_config(d_held.get());
    const qnoise_setting *set = given(row.name);
    if (row.type > QNOISE_TYPE_TEXT) {
        return set ? list_of(row, *set, config) : value();
    }
    const std::string text = text_of(row, config);
    if (row.type == QNOISE_TYPE_FLAG) {
        return text == "1";
    }
    if (row.type == QNOISE_TYPE_COUNT) {
        return uint64_t{std::stoull(text)};
    }
    if (row.type != QNOISE_TYPE_REAL || (row.choices && text == row.choices[0])) {
        return text;
    }
    // A q or a nu that was set is spared the round trip through kappa.
    const bool as_given = set && name == set->name;
    const double number = to_real(name, as_given ? set->text : text);
    return as_given || name == row.name ? number
           : name.back() == 'q'         ? qnoise_q_from_kappa(number, 1)
                                        : qnoise_nu_from_kappa(number);
}

} // namespace gr::qnoise
