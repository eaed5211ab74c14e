/* Registers the Rust entry points, and raises their errors once no Rust frame is left. */

#include <stdint.h>

#include <R_ext/Rdynload.h>
#include <Rinternals.h>

SEXP savvy_cover_design__ffi(SEXP request);
SEXP savvy_pairwise__ffi(SEXP request);

/* savvy marks a failure in the pointer's lowest bit. It is a message, or an R jump to resume. */
static SEXP checked(SEXP result) {
    SEXP value = (SEXP)((uintptr_t)result & ~(uintptr_t)1);
    if (value == result) return value;
    PROTECT(value);
    if (TYPEOF(value) != CHARSXP) R_ContinueUnwind(value);
    Rf_errorcall(R_NilValue, "%s", Rf_translateChar(value));
}

static SEXP cover_design(SEXP request) { return checked(savvy_cover_design__ffi(request)); }

static SEXP pairwise(SEXP request) { return checked(savvy_pairwise__ffi(request)); }

void R_init_coverdesign(DllInfo *library) {
    static const R_CallMethodDef entries[] = {
        {"C_cover_design", (DL_FUNC)&cover_design, 1},
        {"C_pairwise", (DL_FUNC)&pairwise, 1},
        {NULL, NULL, 0},
    };
    R_registerRoutines(library, NULL, entries, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
