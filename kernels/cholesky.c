/* Cholesky factorisation in place, a column at a time. The lower triangle of A becomes the factor. */

#ifndef N
#define N 512
#endif

double sqrt(double);

double A[N][N];

void cholesky(void) {
#pragma scop
  for (int j = 0; j < N; j++) {
    double diagonal = A[j][j];
    for (int k = 0; k < j; k++)
      diagonal -= A[j][k] * A[j][k];
    diagonal = sqrt(diagonal);
    A[j][j] = diagonal;
#pragma omp parallel for
    for (int i = j + 1; i < N; i++) {
      double rest = A[i][j];
      for (int k = 0; k < j; k++)
        rest -= A[i][k] * A[j][k];
      A[i][j] = rest / diagonal;
    }
  }
#pragma endscop
}
