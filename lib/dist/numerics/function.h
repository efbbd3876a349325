#ifndef QN_DIST_NUMERICS_FUNCTION_H
#define QN_DIST_NUMERICS_FUNCTION_H

typedef struct {
    double (*at)(double x, const void *context);
    const void *context;
} qn_function;

static inline double qn_call(qn_function function, double x)
{
    return function.at(x, function.context);
}

#endif
