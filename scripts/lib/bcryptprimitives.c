/* Rust's standard library needs this DLL for random numbers, and Wine 8 lacks it. */

#include <windows.h>

/* The exported name of RtlGenRandom. */
BOOLEAN WINAPI SystemFunction036(PVOID buffer, ULONG length);

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE buffer, SIZE_T length) {
    return SystemFunction036(buffer, (ULONG)length);
}
