#include "fields.h"

#include <qnoise/dist.h>
#include <qnoise/shape.h>
#include <qnoise/text.h>

#include <algorithm>

namespace gr::qnoise
{
namespace
{

const settings no_changes;

[[noreturn]] void refuse_type(const std::string &name, const char *expected)
{
    throw error(name + " must be " + expected);
}

// Numbers go through their text, so that the library alone says what a count or a seed is.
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
    refuse_type(name, "a real number");
}

template <class T, qnoise_status (*parse)(const char *, const char *, T *)>
T to_number(const std::string &name, const value &given)
{
    T number{};
    check(parse(name.c_str(), number_text(name, given).c_str(), &number));
    return number;
}

double to_real(const std::string &name, const value &given)
{
    const auto *real = std::get_if<double>(&given);
    return real ? *real : to_number<double, qnoise_parse_real>(name, given);
}

bool to_flag(const std::string &name, const value &given)
{
    if (const auto *flag = std::get_if<bool>(&given)) {
        return *flag;
    }
    if (const auto *whole = std::get_if<int64_t>(&given)) {
        return *whole != 0;
    }
    refuse_type(name, "true or false");
}

std::string to_text(const std::string &name, const value &given)
{
    const auto *text = std::get_if<std::string>(&given);
    if (!text || text->find('\0') != std::string::npos) {
        refuse_type(name, "text");
    }
    return *text;
}

std::vector<double> to_reals(const std::string &name, const value &given)
{
    if (const auto *reals = std::get_if<std::vector<double>>(&given)) {
        return *reals;
    }
    return {to_real(name, given)};
}

std::vector<qnoise_cf64> to_complexes(const std::string &name, const value &given)
{
    if (const auto *complexes = std::get_if<std::vector<qnoise_cf64>>(&given)) {
        return *complexes;
    }
    if (const auto *singles = std::get_if<std::vector<qnoise_cf32>>(&given)) {
        return {singles->begin(), singles->end()};
    }
    const std::vector<double> reals = to_reals(name, given);
    return {reals.begin(), reals.end()};
}

template <class T, std::vector<T> (*convert)(const std::string &, const value &)>
shared_list<T> to_shared(const std::string &name, const value &given)
{
    return std::make_shared<const std::vector<T>>(convert(name, given));
}

} // namespace

void check(qnoise_status status)
{
    if (status != QNOISE_OK) {
        throw error(qnoise_last_error(), status);
    }
}

fields::fields(const settings &changes, occasion when) : d_changes(changes), d_when(when) {}

fields::fields(std::string wanted) : d_changes(no_changes), d_wanted(std::move(wanted)) {}

void fields::at_most_one_of(names rivals) const
{
    const std::string *first = nullptr;
    for (const std::string &name : rivals) {
        if (d_changes.count(name) == 0) {
            continue;
        }
        if (first) {
            throw error("give only one of " + *first + " and " + name);
        }
        first = &name;
    }
}

const settings::value_type *fields::take(names known_as)
{
    at_most_one_of(known_as);
    d_known.insert(d_known.end(), known_as);
    for (const std::string &name : known_as) {
        const auto found = d_changes.find(name);
        if (found == d_changes.end()) {
            continue;
        }
        if (d_refusing) {
            throw error(name + " cannot change once the block is made");
        }
        return &*found;
    }
    return nullptr;
}

bool fields::is_wanted(names known_as) const
{
    return std::find(known_as.begin(), known_as.end(), d_wanted) != known_as.end();
}

template <class T, class Convert> bool fields::scalar(names known_as, T &field, Convert convert)
{
    const auto *given = take(known_as);
    if (given) {
        field = convert(given->first, given->second);
    }
    if (is_wanted(known_as)) {
        d_answer = field;
    }
    return given != nullptr;
}

template <class T, class Convert> bool fields::nullable(names known_as, T &field, Convert convert)
{
    const auto *given = take(known_as);
    if (given && std::holds_alternative<std::monostate>(given->second)) {
        field.reset();
    } else if (given) {
        field = convert(given->first, given->second);
    }
    if (field && is_wanted(known_as)) {
        d_answer = *field;
    }
    return given != nullptr;
}

bool fields::real(names known_as, double &field)
{
    return scalar(known_as, field, to_real);
}

bool fields::real(names known_as, std::optional<double> &field)
{
    return nullable(known_as, field, to_real);
}

bool fields::count(names known_as, uint64_t &field)
{
    return scalar(known_as, field, to_number<uint64_t, qnoise_parse_count>);
}

bool fields::seed(names known_as, uint64_t &field)
{
    return scalar(known_as, field, to_number<uint64_t, qnoise_parse_seed>);
}

bool fields::flag(names known_as, bool &field)
{
    return scalar(known_as, field, to_flag);
}

bool fields::text(names known_as, std::string &field)
{
    return scalar(known_as, field, to_text);
}

bool fields::list(names known_as, shared_list<double> &field)
{
    return nullable(known_as, field, to_shared<double, to_reals>);
}

bool fields::list(names known_as, shared_list<qnoise_cf64> &field)
{
    return nullable(known_as, field, to_shared<qnoise_cf64, to_complexes>);
}

void fields::shape(const std::string &prefix, double &kappa, shape_as_given &given)
{
    struct {
        std::string name;
        double number;
        const double *if_given;
    } forms[] = {{prefix + "kappa", kappa, nullptr},
                 {prefix + "q", qnoise_q_from_kappa(kappa, 1), nullptr},
                 {prefix + "nu", qnoise_nu_from_kappa(kappa), nullptr}};
    for (auto &form : forms) {
        if (form.name == given.name) {
            form.number = given.number;
        }
        if (real({form.name}, form.number)) {
            form.if_given = &form.number;
            given = {form.name, form.number};
        }
    }
    check(qnoise_resolve_prefixed_kappa(prefix.c_str(), forms[0].if_given, forms[1].if_given,
                                        forms[2].if_given, &kappa));
}

void fields::refuse_unknown(const std::string &name) const
{
    std::string known;
    for (const std::string &each : d_known) {
        known += (known.empty() ? "" : ", ") + each;
    }
    throw error("unknown parameter \"" + name + "\"; this block has " + known);
}

void fields::finish() const
{
    for (const auto &change : d_changes) {
        if (std::find(d_known.begin(), d_known.end(), change.first) == d_known.end()) {
            refuse_unknown(change.first);
        }
    }
}

value fields::answer() const
{
    if (std::find(d_known.begin(), d_known.end(), d_wanted) == d_known.end()) {
        refuse_unknown(d_wanted);
    }
    return d_answer;
}

} // namespace gr::qnoise
