// In C++ only because these peers are.
#include "jobs.h"

#include <boost/random/mersenne_twister.hpp>
#include <boost/random/student_t_distribution.hpp>
#include <itpp/comm/channel.h>
#include <itpp/comm/error_counters.h>
#include <itpp/comm/modulator.h>

#include <random>

namespace
{
template <typename Engine, typename Law> double sum_of_draws(size_t count, Law law)
{
    Engine engine(1);
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += law(engine);
    }
    return sum;
}

template <typename Modem> double link(size_t count, const Modem &modem)
{
    itpp::AWGN_Channel channel(1.0 / modem.bits_per_symbol() / std::pow(10, BENCH_EBN0_DB / 10));
    itpp::BERC errors;
    for (size_t done = 0; done < count; done += BLOCK) {
        const itpp::bvec sent = itpp::randb(BLOCK);
        errors.count(sent, modem.demodulate_bits(channel(modem.modulate_bits(sent))));
    }
    return errors.get_errorrate();
}
} // namespace

double libstdcxx_student(size_t count, int nu)
{
    return sum_of_draws<std::mt19937>(count, std::student_t_distribution<float>(float(nu)));
}

double boost_student(size_t count, int nu)
{
    return sum_of_draws<boost::random::mt19937_64>(
        count, boost::random::student_t_distribution<float>(float(nu)));
}

double itpp_link(size_t count, int bits_per_symbol)
{
    return bits_per_symbol == 2 ? link(count, itpp::QPSK()) : link(count, itpp::QAM(16));
}
