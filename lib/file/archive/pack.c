#include "file/archive/archive.h"
#include "file/archive/library.h"

#include <stdlib.h>

/* clang-format off */
#define FUNCTIONS(X) \
    X(archive_write_new) X(archive_write_free) X(archive_write_open) X(archive_write_close) \
    X(archive_write_header) X(archive_write_data) X(archive_write_set_options) \
    X(archive_write_set_format) X(archive_write_add_filter) X(archive_write_fail) \
    X(archive_write_set_bytes_per_block) X(archive_error_string) X(archive_entry_new) \
    X(archive_entry_free) X(archive_entry_set_pathname) X(archive_entry_set_size) \
    X(archive_entry_set_mode)
/* clang-format on */

/* Noise gains little from more effort, and xz's default level takes 90 MB. */
static const struct {
    int format, filter;
    const char *options;
} packings[] = {
    [QN_TAR] = {ARCHIVE_FORMAT_TAR_PAX_RESTRICTED, ARCHIVE_FILTER_NONE, ""},
    [QN_TAR_GZIP] = {ARCHIVE_FORMAT_TAR_PAX_RESTRICTED, ARCHIVE_FILTER_GZIP,
                     "compression-level=1,!timestamp"},
    [QN_TAR_XZ] = {ARCHIVE_FORMAT_TAR_PAX_RESTRICTED, ARCHIVE_FILTER_XZ, "compression-level=1"},
    [QN_ZIP] = {ARCHIVE_FORMAT_ZIP, ARCHIVE_FILTER_NONE, "compression-level=1"},
};

struct qn_packer {
    struct {
        FUNCTIONS(QN_POINTER)
    } call;
    struct archive *archive;
    qnoise_output *output; /* NULL once bytes are to be dropped */
};

static qnoise_status checked(const qn_packer *packer, bool succeeded)
{
    /* Writing nothing reports any failure of the output. */
    QN_TRY(qnoise_output_write(packer->output, NULL, 0));
    if (succeeded) {
        return QNOISE_OK;
    }
    const char *reason =
        packer->archive ? packer->call.archive_error_string(packer->archive) : NULL;
    return QN_FAIL(QNOISE_ERROR_IO, "cannot write %s: %s", qn_output_name(packer->output),
                   reason ? reason : "out of memory");
}

/* libarchive leaks after a failed write, so only checked() tells of one. */
static la_ssize_t take_bytes(struct archive *archive, void *context, const void *bytes, size_t size)
{
    (void)archive;
    const qn_packer *packer = context;
    if (packer->output) {
        qnoise_output_write(packer->output, bytes, size);
    }
    return (la_ssize_t)size;
}

qnoise_status qn_packer_open(qnoise_output *output, qn_packing packing, qn_packer **packer)
{
    qn_packer *p = *packer = calloc(1, sizeof *p);
    if (!p) {
        return QN_OUT_OF_MEMORY();
    }
    p->output = output;
    QN_TRY(qn_load_library(QN_ARCHIVE_PATH, (const char *[]){FUNCTIONS(QN_NAME) NULL}, &p->call));
    struct archive *archive = p->archive = p->call.archive_write_new();
    return checked(p, archive &&
                          !p->call.archive_write_set_format(archive, packings[packing].format) &&
                          !p->call.archive_write_add_filter(archive, packings[packing].filter) &&
                          !p->call.archive_write_set_options(archive, packings[packing].options) &&
                          !p->call.archive_write_set_bytes_per_block(archive, 0) &&
                          !p->call.archive_write_open(archive, p, NULL, take_bytes, NULL));
}

qnoise_status qn_packer_begin_file(qn_packer *packer, const char *name, uint64_t size)
{
    struct archive_entry *entry = packer->call.archive_entry_new();
    if (!entry) {
        return QN_OUT_OF_MEMORY();
    }
    const locale_t before = qn_begin_utf8();
    packer->call.archive_entry_set_pathname(entry, name);
    packer->call.archive_entry_set_size(entry, (la_int64_t)size);
    packer->call.archive_entry_set_mode(entry, AE_IFREG | 0644);
    const int result = packer->call.archive_write_header(packer->archive, entry);
    qn_end_utf8(before);
    packer->call.archive_entry_free(entry);
    return checked(packer, result >= ARCHIVE_WARN);
}

qnoise_status qn_packer_write(qn_packer *packer, const void *bytes, size_t size)
{
    return checked(packer, packer->call.archive_write_data(packer->archive, bytes, size) >= 0);
}

qnoise_status qn_packer_finish(qn_packer *packer)
{
    return checked(packer, packer->call.archive_write_close(packer->archive) == ARCHIVE_OK);
}

void qn_packer_close(qn_packer *packer)
{
    if (packer && packer->archive) {
        /* Or it would fill an unfinished file with zeros, however large. */
        packer->call.archive_write_fail(packer->archive);
        packer->output = NULL;
        packer->call.archive_write_free(packer->archive);
    }
    free(packer);
}
