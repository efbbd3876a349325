/* The qnoise-mpi program: `qnoise ber` on several machines. */
#include "ranks.h"

#include <qnoise/info.h>

#include <mpi.h>
#include <stdio.h>
#include <string.h>

static int answer_other_words(const char *word)
{
    if (!strcmp(word, "--version")) {
        printf("qnoise-mpi %s\n", qnoise_version());
        return 0;
    }
    const bool asked = !strcmp(word, "--help") || !strcmp(word, "-h") || !strcmp(word, "help");
    fputs("Usage: mpirun -n N qnoise-mpi ber --ebn0 LIST [options]\n\n"
          "Shares the sweep of 'qnoise ber' among MPI ranks, and gives the same counts.\n"
          "'qnoise-mpi ber --help' shows the options.\n\n"
          "Examples:\n"
          "  mpirun -n 4 qnoise-mpi ber --code v27 --kappa 0.5 --ebn0 4:1:12 -o ber.csv\n",
          asked ? stdout : stderr);
    return asked ? 0 : EXIT_BAD_USAGE;
}

int main(int argc, char **argv)
{
    int threading = 0;
    int rank = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const char *word = argc > 1 ? argv[1] : "";
    int status = 0;
    if (strcmp(word, "ber") == 0) {
        if (threading < MPI_THREAD_FUNNELED) {
            abort_job("this MPI library does not allow threads; use 'qnoise ber' or another MPI");
        }
        status = (rank == ROOT_RANK ? lead_sweep : follow_sweep)(argc - 2, argv + 2);
    } else if (rank == ROOT_RANK) {
        status = answer_other_words(word);
    }
    MPI_Finalize();
    return status;
}
