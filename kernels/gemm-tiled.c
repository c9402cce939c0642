/* Matrix multiply, C += A * B, in square tiles with sides of TILE. */

#ifndef N
#define N 512
#endif
#ifndef TILE
#define TILE 32
#endif

#define MIN(a, b) ((a) < (b) ? (a) : (b))

double A[N][N], B[N][N], C[N][N];

void gemm_tiled(void) {
#pragma scop
#pragma omp parallel for
  for (int ii = 0; ii < N; ii += TILE)
    for (int kk = 0; kk < N; kk += TILE)
      for (int jj = 0; jj < N; jj += TILE)
        for (int i = ii; i < MIN(ii + TILE, N); i++)
          for (int k = kk; k < MIN(kk + TILE, N); k++)
            for (int j = jj; j < MIN(jj + TILE, N); j++)
              C[i][j] += A[i][k] * B[k][j];
#pragma endscop
}
