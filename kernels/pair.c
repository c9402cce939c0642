/* Two loops worth fusing: the second reads what the first wrote, one element ahead. */

#ifndef N
#define N 1000000
#endif

double mass[N], speed[N], flux[N], change[N];

void pair(double dt) {
#pragma scop
  for (int i = 0; i < N; i++)
    flux[i] = mass[i] * speed[i];
  for (int i = 1; i < N - 1; i++)
    change[i] = dt * (flux[i - 1] - flux[i + 1]) / mass[i];
#pragma endscop
}
