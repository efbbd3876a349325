#ifndef QN_DIST_SNR_H
#define QN_DIST_SNR_H

/* In the order of qnoise_snr_def, and then NULL. */
extern const char *const qn_snr_def_names[];

#endif
