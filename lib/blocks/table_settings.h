// The library's settings, in the values that blocks take.
#ifndef BLOCKS_TABLE_SETTINGS_H
#define BLOCKS_TABLE_SETTINGS_H

#include <gnuradio/qnoise/configurable.h>
#include <qnoise/settings.h>
#include <qnoise/text.h>

#include <memory>

namespace gr::qnoise
{

// Throws `error` for a failed status.
void check(qnoise_status status);

// Owns an object of the C library.
template <class T> using owned = std::unique_ptr<T, void (*)(T *)>;

template <class T, class Config>
owned<T> created(qnoise_status (*create)(const Config *, T **), void (*destroy)(T *),
                 const Config &config)
{
    T *made = nullptr;
    check(create(&config, &made));
    return {made, destroy};
}

// Numbers go through their text, so that the library alone says what a count or a seed is.
std::string number_text(const std::string &name, const value &given);
double to_real(const std::string &name, const value &given);
bool to_flag(const std::string &name, const value &given);
std::string to_text(const std::string &name, const value &given);

// A row's name, and a shape's other two.
std::vector<std::string> forms_of(const qnoise_parameter &row);

// A copy is cheap, and does not change with the original.
class table_settings
{
public:
    explicit table_settings(const qnoise_table *table, const settings &initial = {});

    void change(const settings &changes);
    value get(const std::string &name) const;
    const qnoise_setting *given(const char *name) const;
    const qnoise_table *table() const { return d_table; }

    // It points into these settings.
    template <class Config> Config config() const
    {
        return *static_cast<const Config *>(qnoise_settings_config(d_held.get()));
    }

private:
    const qnoise_table *d_table;
    std::shared_ptr<qnoise_settings> d_held;
};

} // namespace gr::qnoise

#endif
