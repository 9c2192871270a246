/* Prints the microseconds one way between two MPI ranks, for each message size in the arguments. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static void bounce(int rank, char *bytes, int size, int count) {
  for (int turn = 0; turn < 2 * count; turn++) {
    if (turn % 2 == rank) {
      MPI_Send(bytes, size, MPI_BYTE, 1 - rank, 0, MPI_COMM_WORLD);
    } else {
      MPI_Recv(bytes, size, MPI_BYTE, 1 - rank, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
  }
}

int main(int argc, char **argv) {
  int rank;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  for (int index = 1; index < argc; index++) {
    int size = atoi(argv[index]);
    int count = 1 + 100000000 / (size + 30000);
    char *bytes = calloc(size, 1);
    bounce(rank, bytes, size, count);
    double started = MPI_Wtime();
    bounce(rank, bytes, size, count);
    if (rank == 0) {
      printf("%g\n", 5e5 * (MPI_Wtime() - started) / count);
    }
    free(bytes);
  }
  return MPI_Finalize();
}
