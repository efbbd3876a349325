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

static bool on_one_curve(const qnoise_ber_row *a, const qnoise_ber_row *b)
{
    return a->kappa == b->kappa && !strcmp(a->mod, b->mod) && !strcmp(a->code, b->code) &&
           !strcmp(a->receiver, b->receiver);
}

void print_table_row(const qnoise_ber_row *row, const qnoise_ber_row *previous)
{
    if (!previous || !on_one_curve(row, previous)) {
        printf("%s%s, code %s, %s receiver, kappa %.6g, %s SNR\n", previous ? "\n" : "", row->mod,
               row->code, row->receiver, row->kappa, row->snr_def);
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
        printf("  %-11s %s\n", qnoise_ber_code_name(i), qnoise_ber_code_summary(i));
    }
    puts("\nReceivers (--receiver):");
    for (size_t i = 0; qnoise_ber_receiver_name(i); i++) {
        printf("  %-11s %s\n", qnoise_ber_receiver_name(i), qnoise_ber_receiver_summary(i));
    }
}
