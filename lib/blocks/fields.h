// Carries named values into and out of a block's state, which lists its fields once for both.
#ifndef BLOCKS_FIELDS_H
#define BLOCKS_FIELDS_H

#include <gnuradio/qnoise/configurable.h>

#include <initializer_list>
#include <memory>
#include <optional>

namespace gr::qnoise
{

// Throws `error` for a failed status.
void check(qnoise_status status);

// Owns an object of the C library.
template <class T> using owned = std::unique_ptr<T, void (*)(T *)>;

// Shared, so that trying a change on a copy of the state does not copy a large matrix.
template <class T> using shared_list = std::shared_ptr<const std::vector<T>>;

// The last q or nu that was set, so that its getter is spared a round trip through kappa.
struct shape_as_given {
    std::string name;
    double number = 0;
};

class fields
{
public:
    // The names of one field; it may be given under only one at a time.
    using names = std::initializer_list<std::string>;

    enum class occasion { creation, change };
    fields(const settings &changes, occasion when);
    explicit fields(std::string wanted);

    // Each returns whether the field was given.
    bool real(names known_as, double &field);
    bool real(names known_as, std::optional<double> &field);
    bool count(names known_as, uint64_t &field);
    bool seed(names known_as, uint64_t &field);
    bool flag(names known_as, bool &field);
    bool text(names known_as, std::string &field);
    bool list(names known_as, shared_list<double> &field);
    bool list(names known_as, shared_list<qnoise_cf64> &field);
    void shape(const std::string &prefix, double &kappa, shape_as_given &given);

    template <class Enum>
    void choice(const std::string &name, Enum &field, const char *(*name_of)(Enum),
                qnoise_status (*from_name)(const char *, Enum *))
    {
        std::string word = name_of(field);
        if (text({name}, word)) {
            check(from_name(word.c_str(), &field));
        }
    }

    // Refuses changes that hold more than one of `rivals`.
    void at_most_one_of(names rivals) const;

    // The fields listed after this call can be given only at creation.
    void rest_are_fixed() { d_refusing = d_when == occasion::change; }

    // Once all fields are listed: refuses a name that none of them has.
    void finish() const;

    // Once all fields are listed: the value of the one that was wanted.
    value answer() const;

private:
    const settings::value_type *take(names known_as);
    bool is_wanted(names known_as) const;
    [[noreturn]] void refuse_unknown(const std::string &name) const;

    template <class T, class Convert> bool scalar(names known_as, T &field, Convert convert);
    template <class T, class Convert> bool nullable(names known_as, T &field, Convert convert);

    const settings &d_changes;
    occasion d_when = occasion::change;
    bool d_refusing = false;
    std::vector<std::string> d_known;
    std::string d_wanted;
    value d_answer;
};

} // namespace gr::qnoise

#endif
