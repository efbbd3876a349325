#include "samples/sigmf/tar.h"

#include "base/error.h"
#include "samples/format.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    NAME_SIZE = 100,
    MODE_AT = 100,
    OWNER_AT = 108,
    GROUP_AT = 116,
    SIZE_AT = 124,
    TIME_AT = 136,
    NUMBER_SIZE = 12,
    CHECKSUM_AT = 148,
    CHECKSUM_SIZE = 8,
    TYPE_AT = 156,
    MAGIC_AT = 257,
    LONGEST_EXTRA = 8192,
};

static const uint64_t LARGEST_OCTAL_SIZE = 077777777777;

/* A long name or a large size comes in a member of its own, before the one it describes. */
typedef struct {
    char name[LONGEST_EXTRA + 1];
    uint64_t size;
    bool has_size;
} overrides;

size_t qn_tar_padding(uint64_t size)
{
    return (QN_TAR_BLOCK - size % QN_TAR_BLOCK) % QN_TAR_BLOCK;
}

static unsigned checksum(const char *block)
{
    unsigned sum = 0;
    for (size_t i = 0; i < QN_TAR_BLOCK; i++) {
        sum += i >= CHECKSUM_AT && i < CHECKSUM_AT + CHECKSUM_SIZE ? ' ' : (unsigned char)block[i];
    }
    return sum;
}

/* Octal, or with the top bit set GNU tar's base 256. */
static uint64_t read_number(const char *field, size_t size)
{
    uint64_t number = 0;
    if (field[0] & 0x80) {
        for (size_t i = 1; i < size; i++) {
            number = number << 8 | (unsigned char)field[i];
        }
        return number;
    }
    char text[NUMBER_SIZE + 1] = "";
    memcpy(text, field, size);
    return strtoull(text, NULL, 8);
}

static qnoise_status damaged(const qn_input *archive)
{
    return QN_FAIL(QNOISE_ERROR_DATA,
                   "%s is not a whole, uncompressed tar file, as a SigMF archive is",
                   archive->name);
}

static qnoise_status read_exactly(qn_input *archive, char *bytes, size_t size)
{
    size_t got = 0;
    QN_TRY(qn_input_read(archive, bytes, size, size, &got));
    return got == size ? QNOISE_OK : damaged(archive);
}

static qnoise_status read_overrides(qn_input *archive, char type, uint64_t size, overrides *next)
{
    char text[LONGEST_EXTRA + 1] = "";
    QN_TRY(read_exactly(archive, text, size < LONGEST_EXTRA ? (size_t)size : LONGEST_EXTRA));
    const char *name = type == 'L' ? text : strstr(text, " path=");
    const char *large_size = type == 'L' ? NULL : strstr(text, " size=");
    if (name) {
        snprintf(next->name, sizeof next->name, "%.*s", (int)strcspn(name, "\n"), name);
    }
    if (large_size) {
        next->size = strtoull(large_size + strlen(" size="), NULL, 10);
        next->has_size = true;
    }
    return QNOISE_OK;
}

/* macOS adds a hidden "._" twin of each file. */
static bool is_wanted(const char *name, const char *extension)
{
    const char *slash = strrchr(name, '/');
    return strcmp(qn_extension(name), extension) == 0 &&
           strncmp(slash ? slash + 1 : name, "._", 2) != 0;
}

qnoise_status qn_tar_find(qn_input *archive, const char *extension, qn_tar_member *member)
{
    size_t found = 0;
    overrides next = {0};
    for (uint64_t at = 0; at == 0 || at < archive->size;) {
        char block[QN_TAR_BLOCK];
        QN_TRY(qn_input_seek(archive, at));
        QN_TRY(read_exactly(archive, block, sizeof block));
        if (at > 0 && !block[0]) {
            break;
        }
        at += QN_TAR_BLOCK;
        const uint64_t size = next.has_size ? next.size : read_number(block + SIZE_AT, NUMBER_SIZE);
        if (checksum(block) != read_number(block + CHECKSUM_AT, CHECKSUM_SIZE) ||
            size > archive->size - at) {
            return damaged(archive);
        }
        const char type = block[TYPE_AT];
        if (type == 'x' || type == 'L') {
            QN_TRY(read_overrides(archive, type, size, &next));
        } else {
            block[NAME_SIZE] = '\0';
            if ((type == '0' || !type) && is_wanted(*next.name ? next.name : block, extension)) {
                *member = (qn_tar_member){at, size};
                found++;
            }
            next.name[0] = '\0';
            next.has_size = false;
        }
        at += size + qn_tar_padding(size);
    }
    if (found != 1) {
        return QN_FAIL(QNOISE_ERROR_DATA,
                       "%s holds %zu .%s files, not one; unpack it with tar and name a recording",
                       archive->name, found, extension);
    }
    return QNOISE_OK;
}

static void put_block(char *block, const char *name, char type, uint64_t size)
{
    snprintf(block, NAME_SIZE, "%s", name);
    memcpy(block + MODE_AT, "0000644", sizeof "0000644");
    memset(block + OWNER_AT, '0', GROUP_AT - OWNER_AT - 1);
    memset(block + GROUP_AT, '0', SIZE_AT - GROUP_AT - 1);
    snprintf(block + SIZE_AT, NUMBER_SIZE, "%011" PRIo64, size > LARGEST_OCTAL_SIZE ? 0 : size);
    /* No time is stored, so that a run repeats byte for byte. */
    memset(block + TIME_AT, '0', NUMBER_SIZE - 1);
    block[TYPE_AT] = type;
    memcpy(block + MAGIC_AT, "ustar\00000", sizeof "ustar\00000");
    snprintf(block + CHECKSUM_AT, CHECKSUM_SIZE, "%07o", checksum(block) & 07777777);
}

/* A record is "LENGTH key=value\n", where LENGTH counts its own digits. */
static size_t put_record(char *out, size_t room, const char *key, const char *value)
{
    const size_t rest = strlen(key) + strlen(value) + strlen(" =\n");
    const size_t digits = rest + 1 < 10 ? 1 : rest + 2 < 100 ? 2 : 3;
    return (size_t)snprintf(out, room, "%zu %s=%s\n", rest + digits, key, value);
}

void qn_tar_header(const char *name, uint64_t size, char header[QN_TAR_HEADER_SIZE])
{
    char size_text[24];
    snprintf(size_text, sizeof size_text, "%" PRIu64, size);
    memset(header, 0, QN_TAR_HEADER_SIZE);
    char *records = header + QN_TAR_BLOCK;
    size_t used = put_record(records, QN_TAR_BLOCK, "size", size_text);
    used += put_record(records + used, QN_TAR_BLOCK - used, "path", name);
    put_block(header, "PaxHeader", 'x', used);
    put_block(records + QN_TAR_BLOCK, name, '0', size);
}
