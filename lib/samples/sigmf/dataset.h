/* Finding the samples in a SigMF dataset. */
#ifndef QN_SAMPLES_SIGMF_DATASET_H
#define QN_SAMPLES_SIGMF_DATASET_H

#include "samples/reader.h"

/* Takes the reader with its metadata interpreted, and the dataset as its input. */
qnoise_status qn_sigmf_open_dataset(qnoise_reader *reader);

#endif
