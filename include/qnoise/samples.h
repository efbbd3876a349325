/* Reading and writing sample files in constant memory: raw, WAV, FLAC, SigMF, .npy, text, and more.
 *
 * A path of "-" is standard input or output. A format is "wav", "w64", "flac", "sigmf", "sigmf.gz",
 * "sigmf.xz", "sigmf.zip", "npy", "mat", "text", "csv", "gr-meta" (GNU Radio's file_meta_sink), a
 * sample type, or any known file extension without its dot. A sample type is f32, f64, i8, u8,
 * i16, u16, i24, i32 or u32, with "c" before it for interleaved I and Q and "_be" after it for
 * big-endian. Integers stand for values from -1 to 1, except in .npy, .mat and text.
 *
 * Buffers hold plain values: a sample is `columns` values, or twice as many if it is complex. */
#ifndef QNOISE_SAMPLES_H
#define QNOISE_SAMPLES_H

#include <qnoise/status.h>

#define QNOISE_MAX_COLUMNS 16384
#define QNOISE_MAX_LINE_LENGTH 8388608      /* bytes */
#define QNOISE_MAX_HEADER_LINES 1000        /* lines of words above the numbers in a text file */
#define QNOISE_MAX_METADATA_SIZE 67108864   /* bytes of SigMF metadata */
#define QNOISE_MAX_EXPANDED_SIZE 1073741824 /* bytes that compressed input may take in memory */
#define QNOISE_MAX_EXPANSION 200 /* times its size that an archive may expand to, past that */
#define QNOISE_UNKNOWN_COUNT UINT64_MAX

/* Belongs to a reader or writer and lives as long. Later releases may add fields at the end. */
typedef struct {
    const char *name;        /* for messages: the path, "standard input" or "standard output" */
    const char *container;   /* "raw", or a format such as "wav" */
    const char *sample_type; /* of one value, such as "f32" or "i16" */
    bool is_complex;
    bool fits_f32;        /* every value of that type is exact as a float */
    bool is_regular_file; /* not a pipe or a device, so a reader can rewind */
    size_t columns;       /* 1, unless the column "all" was asked for */
    uint64_t count;       /* samples, or QNOISE_UNKNOWN_COUNT */
    double sample_rate;   /* samples a second, or 0 if the file does not say */
    const char *note;     /* something to tell the user, such as the column taken; or NULL */
    bool note_is_warning; /* some of it tells of something that may be wrong */
    double frequency;     /* the radio's centre frequency in hertz, or 0 if the file does not say */
} qnoise_sample_info;

typedef struct qnoise_reader qnoise_reader;

/* `format` NULL: by the extension, and an unknown one is refused. file_meta_sink's recordings
 * are known by their first bytes.
 * `column` picks among text columns, WAV or SigMF channels or the columns of an array: a number
 * from 1, a name from the header or a .mat variable, two of those ("2,3") for I and Q, or "all" for
 * whole rows. NULL takes the only column that can be meant, and refuses a file that has several. */
QNOISE_API qnoise_status qnoise_reader_open(const char *path, const char *format,
                                            const char *column, qnoise_reader **reader);

/* NULL is allowed. */
QNOISE_API void qnoise_reader_close(qnoise_reader *reader);

QNOISE_API const qnoise_sample_info *qnoise_reader_info(const qnoise_reader *reader);

/* The note grows while a file is read. This gives what is new since the last call, or NULL. */
QNOISE_API const char *qnoise_reader_take_note(qnoise_reader *reader);

/* Each reads up to `capacity` samples; *count is 0 only at the end. A NaN, an infinity, a value
 * beyond the buffer's type or a trailing part-sample fails, with its position in the error text. */
QNOISE_API qnoise_status qnoise_reader_read_f32(qnoise_reader *reader, float *values,
                                                size_t capacity, size_t *count);
QNOISE_API qnoise_status qnoise_reader_read_f64(qnoise_reader *reader, double *values,
                                                size_t capacity, size_t *count);

/* As those, but real samples are taken as I, with Q = 0. */
QNOISE_API qnoise_status qnoise_reader_read_cf32(qnoise_reader *reader, qnoise_cf32 *values,
                                                 size_t capacity, size_t *count);

/* Each reads the rest of the file into memory, and refuses more than `max_count` samples
 * (SIZE_MAX for no limit). *count may be 0. Free *values with qnoise_free. */
QNOISE_API qnoise_status qnoise_reader_load_f32(qnoise_reader *reader, size_t max_count,
                                                float **values, size_t *count);
QNOISE_API qnoise_status qnoise_reader_load_f64(qnoise_reader *reader, size_t max_count,
                                                double **values, size_t *count);

/* As those, but each stops after `max_count` samples and leaves the rest unread. */
QNOISE_API qnoise_status qnoise_reader_load_first_f32(qnoise_reader *reader, size_t max_count,
                                                      float **values, size_t *count);
QNOISE_API qnoise_status qnoise_reader_load_first_f64(qnoise_reader *reader, size_t max_count,
                                                      double **values, size_t *count);

/* Back to the first sample; regular files only. */
QNOISE_API qnoise_status qnoise_reader_rewind(qnoise_reader *reader);

/* The format is `format`, or else the one that the path's extension names, or else the origin's,
 * or else raw `sample_type`; with none of these the path is refused. */
typedef struct {
    size_t struct_size;      /* set by qnoise_writer_defaults() */
    const char *format;      /* may be NULL */
    const char *sample_type; /* within WAV, SigMF, .npy and text; NULL: the origin's, or f32 */
    bool is_complex;         /* of the samples given; a complex file takes real ones with Q = 0 */
    bool given_f64;          /* keep double precision if nothing else sets the type; not in WAV */
    size_t columns;          /* 1 (default) to QNOISE_MAX_COLUMNS */
    uint64_t count;          /* samples to come, if known (default QNOISE_UNKNOWN_COUNT) */
    double sample_rate;      /* samples a second; 0 (default): the origin's */
    const qnoise_reader *origin; /* the input whose format and metadata carry over, or NULL */
    double rate_ratio;           /* > 0, default 1: the origin's samples for each one written */
    const char *operation;       /* what is being done, for SigMF's history; may be NULL */
} qnoise_writer_config;

QNOISE_API void qnoise_writer_config_init(qnoise_writer_config *config, size_t struct_size);

static inline qnoise_writer_config qnoise_writer_defaults(void)
{
    qnoise_writer_config config;
    qnoise_writer_config_init(&config, sizeof config);
    return config;
}

/* The sample type that a raw file of this name or `format` (may be NULL) holds, such as "cf32";
 * NULL if it is not a raw file or is not known. */
QNOISE_API const char *qnoise_raw_sample_type(const char *path, const char *format);

typedef struct qnoise_writer qnoise_writer;

/* The file appears only on a commit, as qnoise/output_file.h describes. */
QNOISE_API qnoise_status qnoise_writer_open(const char *path, const qnoise_writer_config *config,
                                            qnoise_writer **writer);

/* Discards the file unless it was committed. NULL is allowed. */
QNOISE_API void qnoise_writer_close(qnoise_writer *writer);

/* Its `count` is the samples written so far. */
QNOISE_API const qnoise_sample_info *qnoise_writer_info(const qnoise_writer *writer);

/* Each records a parameter of the operation in SigMF metadata; other formats have no place for it.
 * Give 64-bit integers as text, since many JSON readers round them. */
QNOISE_API qnoise_status qnoise_writer_record_real(qnoise_writer *writer, const char *name,
                                                   double value);
QNOISE_API qnoise_status qnoise_writer_record_text(qnoise_writer *writer, const char *name,
                                                   const char *text);

/* As text such as "1,0.5" or "1+0j,0-0.2j"; `count` complex numbers are twice as many values. */
QNOISE_API qnoise_status qnoise_writer_record_list(qnoise_writer *writer, const char *name,
                                                   const double *values, size_t count,
                                                   bool is_complex);

/* Each writes `count` samples. Values beyond the file's type saturate; NaN and inf are refused. */
QNOISE_API qnoise_status qnoise_writer_write_f32(qnoise_writer *writer, const float *values,
                                                 size_t count);
QNOISE_API qnoise_status qnoise_writer_write_f64(qnoise_writer *writer, const double *values,
                                                 size_t count);

/* Fails if a commit would replace the reader's file, and so lose bytes of it that were not read as
 * samples. Opening checks this of the origin; check again once all is read, since more may show. */
QNOISE_API qnoise_status qnoise_writer_check_replacing(const qnoise_writer *writer,
                                                       const qnoise_reader *reader);

/* Finishes the file and syncs it without putting it in place, so that several files can all be
 * complete before any appears. A commit does this first if it has not been done. */
QNOISE_API qnoise_status qnoise_writer_finish(qnoise_writer *writer);
QNOISE_API qnoise_status qnoise_writer_commit(qnoise_writer *writer);

/* How many samples had a value that saturated. */
QNOISE_API uint64_t qnoise_writer_saturated(const qnoise_writer *writer);

/* Whether the failure was that the reader of a pipe has gone (seen only with SIGPIPE ignored). */
QNOISE_API bool qnoise_writer_pipe_closed(const qnoise_writer *writer);

#endif
