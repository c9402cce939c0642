/* Successive over-relaxation: sweeps that update a grid in place. */

#ifndef N
#define N 512
#endif
#ifndef SWEEPS
#define SWEEPS 10
#endif

double G[N][N];

void sor(double omega) {
#pragma scop
  for (int sweep = 0; sweep < SWEEPS; sweep++)
    for (int i = 1; i < N - 1; i++)
      for (int j = 1; j < N - 1; j++)
        G[i][j] = omega / 4 * (G[i - 1][j] + G[i + 1][j] + G[i][j - 1] + G[i][j + 1]) + (1 - omega) * G[i][j];
#pragma endscop
}
