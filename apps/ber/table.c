#include "ber/table.h"

#include <qnoise/receiver.h>
#include <qnoise/text.h>

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { PAGE_WIDTH = 80 };

static const char *const COLUMNS = "%6s  %-9s  %-20s  %-9s  %9s  %9s  %s\n";

static qnoise_number_text rate_text(const char *prefix, double rate)
{
    qnoise_number_text number = {""};
    if (!isnan(rate)) {
        snprintf(number.text, sizeof number.text, rate == 0 ? "%s%.0f" : "%s%.2e", prefix, rate);
    }
    return number;
}

static qnoise_number_text count_text(uint64_t count)
{
    qnoise_number_text number;
    if (count < 1000000000) {
        snprintf(number.text, sizeof number.text, "%" PRIu64, count);
    } else {
        snprintf(number.text, sizeof number.text, "%.2e", (double)count);
    }
    return number;
}

typedef struct {
    char text[640];
} curve_title;

static void append(curve_title *title, const char *name, double value)
{
    const size_t used = strlen(title->text);
    if (!isnan(value)) {
        snprintf(title->text + used, sizeof title->text - used, ", %s %s", name,
                 qnoise_format_rounded(value, 6).text);
    }
}

static curve_title title_of(const qnoise_ber_row *row)
{
    curve_title title;
    const bool names_law = *row->law && strcmp(row->law, "coupled") != 0;
    snprintf(title.text, sizeof title.text, "%s, code %s, %s receiver%s%s%s", row->mod, row->code,
             row->receiver, names_law ? ", " : "", names_law ? row->law : "",
             names_law ? " noise" : "");
    append(&title, "kappa", row->kappa);
    const qnoise_parameter *column = NULL;
    for (size_t i = 0; (column = qnoise_ber_law_column(i)); i++) {
        append(&title, column->name,
               *(const double *)((const char *)&row->law_config + column->offset));
    }
    return title;
}

static void print_frames(const qnoise_ber_row *row)
{
    printf("%6s  FER %s, from %s to %s: %s of %s frames\n", "", rate_text("", row->fer).text,
           rate_text("", row->fer_lo).text, rate_text("", row->fer_hi).text,
           count_text(row->frame_errors).text, count_text(row->frames).text);
}

void print_table_row(const qnoise_ber_row *row, const qnoise_ber_row *previous, bool shows_frames)
{
    const curve_title title = title_of(row);
    if (!previous || strcmp(title.text, title_of(previous).text) != 0) {
        printf("%s%s, %s SNR\n", previous ? "\n" : "", title.text, row->snr_def);
        printf(COLUMNS, "Eb/N0", "BER", "95% interval", "theory", "errors", "bits", "stop");
    }
    const bool only_bounded = row->bit_errors == 0 && row->ber_hi > 0;
    char interval[2 * sizeof(qnoise_number_text) + 4];
    snprintf(interval, sizeof interval, "%s to %s", rate_text("", row->ber_lo).text,
             rate_text("", row->ber_hi).text);
    printf(COLUMNS, qnoise_format_rounded(row->ebn0_db, 5).text,
           (only_bounded ? rate_text("<", row->ber_hi) : rate_text("", row->ber)).text, interval,
           rate_text("", row->ber_theory).text, count_text(row->bit_errors).text,
           count_text(row->bits).text, row->stop);
    if (shows_frames || strchr(row->code, ':')) { /* such codes are compared by their frames */
        print_frames(row);
    }
    if (*row->note) {
        const bool repeats = previous && strcmp(previous->note, row->note) == 0;
        printf("%6s  Note: %s.\n", "", repeats ? "as above" : row->note);
    }
    fflush(stdout);
}

void print_link_choices(void)
{
    fputs("Modulations (--mod):", stdout);
    size_t column = PAGE_WIDTH;
    for (size_t i = 0; qnoise_modulation_name(i); i++) {
        if (column + 1 + strlen(qnoise_modulation_name(i)) > PAGE_WIDTH) {
            column = (size_t)printf("\n ") - 1;
        }
        column += (size_t)printf(" %s", qnoise_modulation_name(i));
    }
    puts("\n\nCodes (--code):");
    for (size_t i = 0; qnoise_ber_code_name(i); i++) {
        printf("  %-15s %s\n", qnoise_ber_code_name(i), qnoise_ber_code_summary(i));
    }
    puts("\nReceivers (--receiver):");
    for (size_t i = 0; qnoise_ber_receiver_name(i); i++) {
        printf("  %-15s %s\n", qnoise_ber_receiver_name(i), qnoise_ber_receiver_summary(i));
    }
}
