/* Mean-field RK4 in plain C, as a peer for the benchmarks. Compile with -DREAL=float or -DREAL=double. */

#include <stdlib.h>
#include <tgmath.h>

/* Writes dψ/dt into `slope`, for k = K e^{−iλ}/N, and returns r. Sine and cosine have a loop each, or
   the compiler would merge them into one call that it cannot vectorise. */
static double slopes(int n, const REAL *restrict omega, const REAL *restrict psi, REAL k_re, REAL k_im,
                     REAL *restrict sines, REAL *restrict cosines, REAL *restrict slope) {
  REAL x = 0, y = 0;
  for (int i = 0; i < n; i++) y += sines[i] = sin(psi[i]);
  for (int i = 0; i < n; i++) x += cosines[i] = cos(psi[i]);
  REAL pull_re = k_re * x - k_im * y, pull_im = k_re * y + k_im * x;
  for (int i = 0; i < n; i++) slope[i] = omega[i] + pull_im * cosines[i] - pull_re * sines[i];
  return sqrt((double)x * x + (double)y * y) / n;
}

/* Takes `steps` steps of the phases `psi`, and returns V = N var r over them. */
double advance(int n, const REAL *restrict omega, REAL *restrict psi, double K, double lag, double dt, long steps) {
  REAL *memory = malloc(5 * n * sizeof(REAL));
  REAL *restrict sines = memory, *restrict cosines = memory + n, *restrict slope = memory + 2 * n;
  REAL *restrict trial = memory + 3 * n, *restrict total = memory + 4 * n;
  const REAL whole = dt, half = dt / 2, sixth = dt / 6, turn = 6.283185307179586;
  const REAL k_re = K / n * cos(lag), k_im = -K / n * sin(lag);
  double sum = 0, squares = 0;
  for (long step = 0; step < steps; step++) {
    double r = slopes(n, omega, psi, k_re, k_im, sines, cosines, total);
    sum += r;
    squares += r * r;
    for (int i = 0; i < n; i++) trial[i] = psi[i] + half * total[i];
    for (int stage = 0; stage < 2; stage++) {
      slopes(n, omega, trial, k_re, k_im, sines, cosines, slope);
      const REAL reach = stage ? whole : half;
      for (int i = 0; i < n; i++) {
        total[i] += 2 * slope[i];
        trial[i] = psi[i] + reach * slope[i];
      }
    }
    slopes(n, omega, trial, k_re, k_im, sines, cosines, slope);
    for (int i = 0; i < n; i++) {
      REAL next = psi[i] + sixth * (total[i] + slope[i]);
      psi[i] = next - turn * rint(next / turn);
    }
  }
  free(memory);
  return n * (squares / steps - sum / steps * sum / steps);
}
