/* Heat spreading over a plate: a five-point Jacobi stencil, and a copy back after each step. */

#ifndef N
#define N 512
#endif
#ifndef STEPS
#define STEPS 10
#endif

double heat[N][N], next[N][N];

void stencil(double rate) {
#pragma scop
  for (int t = 0; t < STEPS; t++) {
#pragma omp parallel for
    for (int y = 1; y < N - 1; y++)
      for (int x = 1; x < N - 1; x++)
        next[y][x] = (1 - 4 * rate) * heat[y][x] +
                     rate * (heat[y - 1][x] + heat[y][x - 1] + heat[y][x + 1] + heat[y + 1][x]);
#pragma omp parallel for
    for (int y = 1; y < N - 1; y++)
      for (int x = 1; x < N - 1; x++)
        heat[y][x] = next[y][x];
  }
#pragma endscop
}
