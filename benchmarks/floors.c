/* The bare loops that the kernels are measured against. They check nothing, and allocate nothing. */

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { BLOCK = 32, PIECES = 256 };

/* A polynomial of degree 11 on eight pieces an octave of 1 + |x|. n is a multiple of BLOCK. */
void look_up(const double *x, long n, const double *table, double *out) {
    for (long i = 0; i < n; i += BLOCK) {
        double t[BLOCK], fourth[BLOCK], part[BLOCK][4];
        uint64_t start[BLOCK];
        for (int j = 0; j < BLOCK; j++) {
            double v = 1 + fabs(x[i + j]);
            uint64_t bits;
            memcpy(&bits, &v, 8);
            start[j] = 12 * ((bits >> 49) % PIECES);
            bits = bits << 15 >> 12 | 0x4000000000000000;
            memcpy(&v, &bits, 8);
            t[j] = v - 3;
            fourth[j] = (t[j] * t[j]) * (t[j] * t[j]);
        }
        for (int j = 0; j < BLOCK; j++) {
            const double *c = table + start[j];
#pragma GCC unroll 1
            for (int k = 0; k < 4; k++) part[j][k] = c[k] + fourth[j] * (c[4 + k] + fourth[j] * c[8 + k]);
        }
        for (int j = 0; j < BLOCK; j++)
            out[i + j] = part[j][0] + t[j] * (part[j][1] + t[j] * (part[j][2] + t[j] * part[j][3]));
    }
}

/* The sums of 1 / (1 + (x_i - x_j)^2) over i < j, four to a division. n is a multiple of 4. */
void pairs(const double *x, long n, double *restrict sums) {
    for (long i = 0; i < n; i += 4) {
        for (long j = i + 4; j < n; j++) {
            double d[4];
            for (int k = 0; k < 4; k++) d[k] = 1 + (x[i + k] - x[j]) * (x[i + k] - x[j]);
            double p = d[0] * d[1], q = d[2] * d[3];
            sums[j] += ((d[0] + d[1]) * q + (d[2] + d[3]) * p) / (p * q);
        }
    }
}
