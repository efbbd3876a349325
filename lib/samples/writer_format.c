/* Which format an output gets: the one asked for, the one its name stands for, or the input's. */
#include "base/error.h"
#include "samples/reader.h"
#include "samples/writer.h"

#include <string.h>

static qnoise_status asked_type(const char *name, qn_sample_type *type)
{
    qn_format format;
    if (!qn_find_format("", name, &format) || format.container != QN_RAW) {
        return QN_REFUSE("the sample type must be f32, f64, i8, u8, i16, u16, i24, i32 or u32, not "
                         "'%.80s'",
                         name);
    }
    *type = format.type;
    return QNOISE_OK;
}

static bool is_text(qn_container container)
{
    return container == QN_TEXT || container == QN_CSV;
}

static bool can_hold(qn_container container, qn_value_kind kind, bool is_complex)
{
    if (qn_is_float(kind) || is_text(container) || kind == QN_I64 || kind == QN_U64) {
        return qn_is_float(kind);
    }
    return container == QN_WAV   ? kind != QN_U16 && kind != QN_U32
           : container == QN_NPY ? kind != QN_I24 && !is_complex
                                 : kind != QN_I24 || container == QN_RAW;
}

/* The origin's type, where it means the same in the new container; otherwise floats. */
static qn_sample_type inherited_type(const qnoise_writer_config *config, qn_container container)
{
    const qnoise_reader *origin = config->origin;
    if (!origin || is_text(origin->container)) {
        return (qn_sample_type){.kind = config->given_f64 && container != QN_WAV ? QN_F64 : QN_F32};
    }
    const qn_value_kind kind = origin->type.kind;
    if (!can_hold(container, kind, config->is_complex) ||
        (container == QN_NPY) != (origin->container == QN_NPY)) {
        return (qn_sample_type){.kind = qn_fits_f32(kind) ? QN_F32 : QN_F64};
    }
    return (qn_sample_type){.kind = kind == QN_WAV_U8 ? QN_I8 : kind,
                            .big_endian =
                                origin->type.big_endian && origin->container == container};
}

static qnoise_status take_raw_type(const char *name, const qnoise_writer_config *config,
                                   qn_sample_type named, qn_sample_type *type)
{
    if (config->sample_type && type->kind != named.kind) {
        return QN_REFUSE("the sample type is given as %s, but '%s' stands for %s",
                         config->sample_type, name, qn_sample_type_name(named));
    }
    if (type->is_complex && !named.is_complex) {
        return QN_REFUSE("the samples are complex, but '%s' stands for real %s; use c%s", name,
                         qn_sample_type_name(named), qn_sample_type_name(named));
    }
    named.big_endian |= config->sample_type && type->big_endian;
    *type = named;
    return QNOISE_OK;
}

static qnoise_status fit_to_container(qn_container container, qn_sample_type *type)
{
    if (!can_hold(container, type->kind, type->is_complex)) {
        return QN_REFUSE("a %s file cannot hold samples of type %s", qn_container_name(container),
                         qn_sample_type_name(*type));
    }
    if (container == QN_WAV) {
        type->kind = qn_value_size(type->kind) == 1 ? QN_WAV_U8 : type->kind;
        type->big_endian = false;
    }
    type->whole_numbers = container == QN_NPY;
    return QNOISE_OK;
}

static qn_container inherited_container(qnoise_writer *writer, const char *path,
                                        const qnoise_reader *origin)
{
    if (origin && origin->container == QN_SIGMF &&
        (*qn_extension(path) || qn_is_stream_path(path))) {
        writer->info.note =
            "holds raw samples only; a name ending in .sigmf-meta keeps the metadata";
        return QN_RAW;
    }
    if (origin && *qn_extension(path) && !qn_is_stream_path(path) &&
        strcmp(qn_extension(path), qn_extension(origin->info.name)) != 0) {
        writer->info.note = "its extension names no format, so it takes the input's";
    }
    return origin ? origin->container : QN_RAW;
}

qnoise_status qn_choose_output_format(qnoise_writer *writer, const char *path,
                                      const qnoise_writer_config *config)
{
    qn_format format;
    const bool named = qn_find_format(path, config->format, &format);
    if (!named && (config->format || (!config->origin && !config->sample_type))) {
        return qn_unknown_format(path, config->format);
    }
    writer->container =
        named ? format.container : inherited_container(writer, path, config->origin);
    qn_sample_type type = inherited_type(config, writer->container);
    if (config->sample_type) {
        QN_TRY(asked_type(config->sample_type, &type));
    }
    type.is_complex |= config->is_complex;
    if (named && format.container == QN_RAW) {
        QN_TRY(take_raw_type(config->format ? config->format : path, config, format.type, &type));
    }
    QN_TRY(fit_to_container(writer->container, &type));
    writer->type = type;
    writer->info.sample_rate = config->sample_rate > 0 || !config->origin
                                   ? config->sample_rate
                                   : config->origin->info.sample_rate;
    return QNOISE_OK;
}
