/* Prints the milliseconds that libdivsufsort takes to sort the suffixes of a file that is already in memory. */
#include <divsufsort.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

int main(int count, char **arguments) {
  FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
  if (file == NULL || fseek(file, 0, SEEK_END) != 0) return 2;
  size_t length = ftell(file);
  rewind(file);
  sauchar_t *text = malloc(length);
  saidx_t *suffixes = malloc(length * sizeof *suffixes);
  if (text == NULL || suffixes == NULL || fread(text, 1, length, file) != length) return 2;
  double started = now();
  if (divsufsort(text, suffixes, length) != 0) return 2;
  printf("%f\n", now() - started);
  return 0;
}
