// Misses of every kind in a first-level cache: a transpose, a table read at random, and the C library's own work.
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 128, TABLE = 12000, KEYS = 500 };

static double from[SIDE][SIDE], to[SIDE][SIDE];
static int table[TABLE], keys[KEYS];

static int compare(const void *a, const void *b) { return *(const int *)a - *(const int *)b; }

int main(void) {
  for (int row = 0; row < SIDE; row++)
    for (int column = 0; column < SIDE; column++) from[row][column] = row - column;
  for (int row = 0; row < SIDE; row++)
    for (int column = 0; column < SIDE; column++) to[column][row] = from[row][column];
  unsigned state = 1;
  for (int i = 0; i < 30000; i++) {
    state = state * 1664525 + 1013904223;
    keys[i % KEYS] = table[(state >> 8) % TABLE] += i;
  }
  qsort(keys, KEYS, sizeof *keys, compare);
  printf("%g %d\n", to[3][5], keys[KEYS / 2]);
  return 0;
}
