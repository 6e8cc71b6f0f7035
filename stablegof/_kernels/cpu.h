/* The widest vectors that both the processor and the system support: 0 baseline, 1 AVX2, 2 AVX-512. */
#if defined(_MSC_VER) && defined(_M_X64)
#include <intrin.h>
static int cpu_vector_level(void) {
    int basic[4], extended[4];
    const unsigned fma_osxsave = 1u << 12 | 1u << 27, avx2 = 1u << 5;
    const unsigned avx512 = 1u << 16 | 1u << 17 | 1u << 28 | 1u << 30 | 1u << 31; /* F DQ CD BW VL */
    __cpuid(basic, 1);
    __cpuidex(extended, 7, 0);
    if ((basic[2] & fma_osxsave) != fma_osxsave || !(extended[1] & avx2) || (_xgetbv(0) & 6) != 6) return 0;
    return (extended[1] & avx512) == avx512 && (_xgetbv(0) & 0xe0) == 0xe0 ? 2 : 1;
}
#elif defined(__x86_64__)
static int cpu_vector_level(void) {
    __builtin_cpu_init();
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return 0;
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")
        && __builtin_cpu_supports("avx512vl") ? 2 : 1;
}
#else
static int cpu_vector_level(void) { return 0; }
#endif
