/* tar and zip files, through libarchive. Nothing is ever unpacked to the disk. */
#ifndef QN_FILE_ARCHIVE_ARCHIVE_H
#define QN_FILE_ARCHIVE_ARCHIVE_H

#include "file/output_file.h"

typedef struct {
    const char *ending; /* of the names that are looked for */
    size_t matches;
    size_t index; /* of the last match */
    uint64_t size;
} qn_member;

typedef struct {
    size_t other_files;
    bool is_compressed;
} qn_archive_facts;

/* Walks through the whole archive, and looks for the members. *input may be replaced. */
qnoise_status qn_archive_survey(qn_input **input, qn_member *members, size_t count,
                                qn_archive_facts *facts);

/* Wraps a surveyed input, so that it gives the member's bytes. */
qnoise_status qn_archive_open_member(qn_input **input, const qn_member *member);

typedef enum { QN_TAR, QN_TAR_GZIP, QN_TAR_XZ, QN_ZIP } qn_packing;
typedef struct qn_packer qn_packer;

/* *packer needs closing also after a failure; NULL may be closed. No time is stored, so that a run
 * repeats byte for byte. */
qnoise_status qn_packer_open(qnoise_output *output, qn_packing packing, qn_packer **packer);
qnoise_status qn_packer_begin_file(qn_packer *packer, const char *name, uint64_t size);
qnoise_status qn_packer_write(qn_packer *packer, const void *bytes, size_t size);
qnoise_status qn_packer_finish(qn_packer *packer);
void qn_packer_close(qn_packer *packer);

#endif
