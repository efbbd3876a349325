#ifndef QN_DIST_COUPLED_GEOMETRIC_H
#define QN_DIST_COUPLED_GEOMETRIC_H

/* ln S0 = E ln|Z| at scale 1, for a kappa in range. */
double qn_log_geometric_power(double kappa);

#endif
