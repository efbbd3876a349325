/* WAV files through libsndfile: mono is real, and stereo is I and Q. */
#include "samples/reader.h"
#include "base/error.h"
#include "samples/wav/wav.h"

#include <inttypes.h>
#include <string.h>
#include <unistd.h>

/* A program that writes to a pipe, or is killed, leaves a length of 0 or of about 2^31 or 2^32. */
static const uint64_t SMALLEST_PLACEHOLDER = 0x7fff0000;
enum { MOST_BYTES_OF_TAGS = 1 << 16, RF64_DATA_SIZE_AT = 28 };

pthread_mutex_t qn_wav_opening = PTHREAD_MUTEX_INITIALIZER;

static qnoise_status failed(const qnoise_reader *reader, SNDFILE *file)
{
    return QN_FAIL(QNOISE_ERROR_DATA, "%s is not a WAV file that can be read: %s",
                   reader->input->name, sf_strerror(file));
}

static void note_if_cut_short(qnoise_reader *reader, uint64_t found, uint64_t promised)
{
    if (found < promised) {
        qn_add_note(reader, "cut short: it ends after %" PRIu64 " of its %" PRIu64 " samples",
                    found, promised);
    }
}

static qnoise_status read_frames(qnoise_reader *reader, double *rows, size_t capacity,
                                 size_t *count)
{
    SNDFILE *file = reader->state;
    const sf_count_t got = sf_readf_double(file, rows, (sf_count_t)capacity);
    if (got < 0 || sf_error(file) != SF_ERR_NO_ERROR) {
        return failed(reader, file);
    }
    *count = (size_t)got;
    if (got == 0 && reader->info.count != QNOISE_UNKNOWN_COUNT) {
        note_if_cut_short(reader, reader->position, reader->info.count);
    }
    return QNOISE_OK;
}

static void release(void *file)
{
    if (file) {
        sf_close(file);
    }
}

/* libsndfile closes the descriptor on some failures, whatever it is told, so it gets its own. */
static qnoise_status open_descriptor(qnoise_reader *reader, SF_INFO *facts)
{
    reader->state = sf_open_fd(dup(reader->input->descriptor), SFM_READ, facts, SF_TRUE);
    return reader->state ? QNOISE_OK : failed(reader, NULL);
}

/* A pipe goes without the lock, since it may be waiting for a writer in this process. */
static qnoise_status open_file(qnoise_reader *reader, SF_INFO *facts)
{
    if (!reader->input->is_regular) {
        return open_descriptor(reader, facts);
    }
    pthread_mutex_lock(&qn_wav_opening);
    const qnoise_status status = open_descriptor(reader, facts);
    pthread_mutex_unlock(&qn_wav_opening);
    return status;
}

/* libsndfile cannot seek in some encodings, such as GSM. */
static qnoise_status rewind_frames(qnoise_reader *reader)
{
    release(reader->state);
    reader->state = NULL;
    SF_INFO facts = {0};
    QN_TRY(qn_input_seek(reader->input, 0));
    QN_TRY(open_file(reader, &facts));
    return (size_t)facts.channels == reader->width
               ? QNOISE_OK
               : QN_FAIL(QNOISE_ERROR_DATA, "%s changed while it was read", reader->input->name);
}

static const qn_read_methods methods = {read_frames, rewind_frames, release};

/* Compressed encodings count as i16, which they decode to. */
static bool find_plain_kind(int format, qn_value_kind *kind)
{
    *kind = QN_I16;
    for (size_t i = 0; i < QN_LENGTH(qn_wav_types); i++) {
        if (qn_wav_types[i].subtype == (format & SF_FORMAT_SUBMASK)) {
            *kind = qn_wav_types[i].kind;
            return true;
        }
    }
    return false;
}

/* libsndfile silently cuts a length to what the file holds, so ask for the chunk itself. */
static uint64_t declared_bytes(SNDFILE *file)
{
    SF_CHUNK_INFO chunk = {.id = "data", .id_size = 4};
    const SF_CHUNK_ITERATOR *found = sf_get_chunk_iterator(file, &chunk);
    return found && sf_get_chunk_size(found, &chunk) == SF_ERR_NO_ERROR ? chunk.datalen : 0;
}

/* RF64 keeps its sizes in a ds64 chunk, which comes first. */
static uint64_t declared_rf64_bytes(const qn_input *input)
{
    unsigned char field[8] = {0};
    const off_t at = (off_t)(input->origin + RF64_DATA_SIZE_AT);
    const ssize_t got = pread(input->descriptor, field, sizeof field, at);
    uint64_t size = 0;
    for (ssize_t i = 0; i < got; i++) {
        size |= (uint64_t)field[i] << 8 * i;
    }
    return size;
}

/* libsndfile stops at the header's length, so samples past a placeholder are read directly. */
static qnoise_status check_length(qnoise_reader *reader)
{
    qn_input *input = reader->input;
    const uint64_t declared = declared_bytes(reader->state);
    bool open_ended = declared == 0 || declared >= SMALLEST_PLACEHOLDER;
    uint64_t start = 0;
    if (input->is_regular) {
        if (sf_seek(reader->state, 0, SEEK_SET) != 0) {
            return failed(reader, reader->state);
        }
        start = (uint64_t)lseek(input->descriptor, 0, SEEK_CUR) - input->origin;
        const uint64_t present = start < input->size ? input->size - start : 0;
        const size_t frame_size = reader->width * qn_value_size(reader->type.kind);
        if (!open_ended) {
            note_if_cut_short(reader, present / frame_size, declared / frame_size);
        }
        open_ended = open_ended && present > declared + (declared > 0 ? MOST_BYTES_OF_TAGS : 0);
    }
    if (!open_ended) {
        return QNOISE_OK;
    }
    release(reader->state);
    reader->state = NULL;
    reader->methods = NULL;
    QN_TRY(input->is_regular ? qn_input_seek(input, start) : QNOISE_OK);
    return qn_binary_open(reader, QNOISE_UNKNOWN_COUNT, 0);
}

qnoise_status qn_wav_open(qnoise_reader *reader, const char *column)
{
    SF_INFO facts = {0};
    QN_TRY(open_file(reader, &facts));
    reader->methods = &methods;
    reader->width = (size_t)facts.channels;
    reader->info.count = (uint64_t)facts.frames;
    reader->info.sample_rate = facts.samplerate;
    QN_TRY(qn_select_by_number(reader, !column && facts.channels == 2 ? "1,2" : column));
    const int container = facts.format & SF_FORMAT_TYPEMASK;
    const bool is_riff = (container == SF_FORMAT_WAV || container == SF_FORMAT_WAVEX) &&
                         (facts.format & SF_FORMAT_ENDMASK) != SF_ENDIAN_BIG;
    const bool is_plain = find_plain_kind(facts.format, &reader->type.kind);
    if (is_plain && container == SF_FORMAT_RF64 && reader->input->is_regular) {
        const size_t frame_size = reader->width * qn_value_size(reader->type.kind);
        note_if_cut_short(reader, reader->info.count,
                          declared_rf64_bytes(reader->input) / frame_size);
    }
    return is_plain && is_riff ? check_length(reader) : QNOISE_OK;
}
