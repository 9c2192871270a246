/* Prints the microseconds that FFTW takes for a real transform of a square plane of the given side. */
#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { REPEATS = 10000 };

int main(int argc, char **argv) {
  int side = argc > 1 ? atoi(argv[1]) : 64;
  double *plane = fftw_alloc_real(side * side);
  fftw_plan plan = fftw_plan_dft_r2c_2d(side, side, plane, fftw_alloc_complex(side * (side / 2 + 1)), FFTW_MEASURE);
  for (int index = 0; index < side * side; index++) {
    plane[index] = sin(index);
  }
  clock_t started = clock();
  for (int repeat = 0; repeat < REPEATS; repeat++) {
    fftw_execute(plan);
  }
  printf("%g\n", 1e6 * (clock() - started) / CLOCKS_PER_SEC / REPEATS);
  return 0;
}
