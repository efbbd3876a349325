/* WAV files through libsndfile. It seeks back to finish its header and refuses pipes, so it writes
 * to a virtual file whose header stays in memory while the samples stream out. */
#include "samples/writer.h"
#include "base/error.h"
#include "samples/wav/wav.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_RATE = 48000,
    MAX_CHANNELS = 1024, /* libsndfile's limit */
    MAX_HEADER_SIZE = 1 << 14,
    RIFF_SIZE_AT = 4,
    RIFF_START = 8,
};

/* RIFF sizes have 32 bits. Programs that stream take the largest to mean "up to the end". */
static const uint64_t LARGEST_DATA_SIZE = UINT32_MAX - MAX_HEADER_SIZE;
static const uint32_t OPEN_ENDED = UINT32_MAX;

typedef struct {
    SNDFILE *file;
    qnoise_output *output; /* NULL while bytes past the header are to be dropped */
    qnoise_status status;
    bool is_rf64;
    sf_count_t position, length, header_size;
    unsigned char header[MAX_HEADER_SIZE];
} wav_file;

static sf_count_t virtual_length(void *context)
{
    return ((wav_file *)context)->length;
}

static sf_count_t virtual_tell(void *context)
{
    return ((wav_file *)context)->position;
}

static sf_count_t virtual_seek(sf_count_t offset, int whence, void *context)
{
    wav_file *wav = context;
    wav->position = offset + (whence == SEEK_CUR   ? wav->position
                              : whence == SEEK_END ? wav->length
                                                   : 0);
    return wav->position;
}

static sf_count_t virtual_write(const void *bytes, sf_count_t size, void *context)
{
    wav_file *wav = context;
    if (wav->position + size <= wav->header_size) {
        memcpy(wav->header + wav->position, bytes, (size_t)size);
    } else if (wav->output && wav->status == QNOISE_OK) {
        wav->status = qnoise_output_write(wav->output, bytes, (size_t)size);
    }
    wav->position += size;
    wav->length = wav->position > wav->length ? wav->position : wav->length;
    return size;
}

static qnoise_status failed(const qnoise_writer *writer, SNDFILE *file)
{
    return QN_FAIL(QNOISE_ERROR_IO, "cannot write %s: %s", qn_output_name(writer->output),
                   sf_strerror(file));
}

/* Whether a header can state the size of this many samples. */
static bool fits(const qnoise_writer *writer, uint64_t count)
{
    return count <= LARGEST_DATA_SIZE / qn_stored_sample_size(writer);
}

static void put_size(unsigned char *field, uint64_t size)
{
    for (int i = 0; i < 4; i++) {
        field[i] = (unsigned char)(size >> 8 * i);
    }
}

static void declare_count(const qnoise_writer *writer, wav_file *wav, uint64_t count)
{
    const uint64_t size = count * qn_stored_sample_size(writer);
    const uint64_t riff_size = (uint64_t)wav->header_size - RIFF_START + size + size % 2;
    put_size(wav->header + RIFF_SIZE_AT, fits(writer, count) ? riff_size : OPEN_ENDED);
    put_size(wav->header + wav->header_size - 4, fits(writer, count) ? size : OPEN_ENDED);
}

static qnoise_status write_bytes(qnoise_writer *writer, const void *bytes, size_t size)
{
    wav_file *wav = writer->state;
    const sf_count_t written = sf_write_raw(wav->file, bytes, (sf_count_t)size);
    QN_TRY(wav->status);
    return written == (sf_count_t)size ? QNOISE_OK : failed(writer, wav->file);
}

static void close_file(wav_file *wav)
{
    if (wav->file) {
        sf_close(wav->file);
        wav->file = NULL;
    }
}

static qnoise_status finish(qnoise_writer *writer)
{
    wav_file *wav = writer->state;
    const bool can_patch = qn_output_can_patch(writer->output);
    const bool open_ended =
        !wav->is_rf64 && !fits(writer, can_patch ? writer->info.count : writer->promised);
    /* The byte that pads an odd size would be read as a sample. */
    wav->output = open_ended ? NULL : wav->output;
    close_file(wav);
    QN_TRY(wav->status);
    if (!can_patch) {
        return open_ended ? QNOISE_OK : qn_check_promise(writer);
    }
    if (open_ended) {
        declare_count(writer, wav, QNOISE_UNKNOWN_COUNT);
        writer->info.note =
            "is past 4 GiB, so its header gives no length; some programs stop there";
    }
    return qn_output_patch(writer->output, 0, wav->header, (size_t)wav->header_size);
}

static void release(void *state)
{
    wav_file *wav = state;
    wav->output = NULL;
    close_file(wav);
    free(wav);
}

static const qn_write_methods methods = {
    .write_bytes = write_bytes, .finish = finish, .release = release};

static qnoise_status describe(qnoise_writer *writer, bool is_rf64, SF_INFO *facts)
{
    qnoise_sample_info *info = &writer->info;
    if (info->sample_rate == 0) {
        info->sample_rate = DEFAULT_RATE;
        info->note = "no sample rate was given, so its header says 48000";
    }
    QN_TRY(qn_check_range("the sample rate of a WAV file", info->sample_rate, 1, INT_MAX));
    QN_TRY(qn_check_count("the channels of a WAV file", qn_sample_values(info), 1, MAX_CHANNELS));
    if (info->sample_rate != round(info->sample_rate)) {
        info->sample_rate = round(info->sample_rate);
        info->note = "its sample rate is rounded to a whole number";
    }
    *facts = (SF_INFO){.samplerate = (int)info->sample_rate,
                       .channels = (int)qn_sample_values(info),
                       .format = is_rf64 ? SF_FORMAT_RF64 : SF_FORMAT_WAV};
    for (size_t i = 0; i < QN_LENGTH(qn_wav_types); i++) {
        facts->format |= qn_wav_types[i].kind == writer->type.kind ? qn_wav_types[i].subtype : 0;
    }
    return QNOISE_OK;
}

qnoise_status qn_wav_begin(qnoise_writer *writer)
{
    wav_file *wav = calloc(1, sizeof *wav);
    if (!wav) {
        return QN_OUT_OF_MEMORY();
    }
    writer->state = wav;
    writer->methods = &methods;
    wav->header_size = MAX_HEADER_SIZE;
    /* Fewer programs read RF64, so it is kept for files that are known to need it. */
    wav->is_rf64 = writer->promised != QNOISE_UNKNOWN_COUNT && !fits(writer, writer->promised) &&
                   qn_output_can_patch(writer->output);
    SF_INFO facts;
    QN_TRY(describe(writer, wav->is_rf64, &facts));
    SF_VIRTUAL_IO io = {.get_filelen = virtual_length,
                        .seek = virtual_seek,
                        .write = virtual_write,
                        .tell = virtual_tell};
    pthread_mutex_lock(&qn_wav_opening);
    wav->file = sf_open_virtual(&io, SFM_WRITE, &facts, wav);
    const qnoise_status opened = wav->file ? QNOISE_OK : failed(writer, NULL);
    pthread_mutex_unlock(&qn_wav_opening);
    QN_TRY(opened);
    if (!wav->is_rf64) {
        /* The PEAK chunk holds the time of writing, so a run would not repeat byte for byte. */
        sf_command(wav->file, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    }
    wav->header_size = wav->length;
    wav->output = writer->output;
    if (!wav->is_rf64) {
        declare_count(writer, wav, writer->promised);
    }
    return qnoise_output_write(writer->output, wav->header, (size_t)wav->header_size);
}
