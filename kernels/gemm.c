/* Matrix multiply, C = alpha * A * B + beta * C, a row of C at a time. */

#ifndef N
#define N 1024
#endif

float A[N][N], B[N][N], C[N][N];

void gemm(float alpha, float beta) {
#pragma scop
#pragma omp parallel for
  for (int i = 0; i < N; i++) {
    for (int j = 0; j < N; j++)
      C[i][j] *= beta;
    for (int k = 0; k < N; k++)
      for (int j = 0; j < N; j++)
        C[i][j] += alpha * A[i][k] * B[k][j];
  }
#pragma endscop
}
