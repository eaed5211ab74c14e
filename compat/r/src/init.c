/* Registers the Rust entry points, and raises their errors once no Rust frame is left. */

#include <stdint.h>

#include <R_ext/Rdynload.h>
#include <Rinternals.h>

/* Each takes one list. */
#define FOR_EACH_CALL(DO) \
    DO(backups) DO(check) DO(cover_design) DO(cover_within) DO(importance) DO(matching_rows) \
    DO(named_columns) DO(pairwise) DO(plane_doubts) DO(score) DO(select) DO(survey) DO(thin)

/* savvy marks a failure in the pointer's lowest bit. It is a message, or an R jump to resume. */
static SEXP checked(SEXP result) {
    SEXP value = (SEXP)((uintptr_t)result & ~(uintptr_t)1);
    if (value == result) return value;
    PROTECT(value);
    if (TYPEOF(value) != CHARSXP) R_ContinueUnwind(value);
    Rf_errorcall(R_NilValue, "%s", Rf_translateChar(value));
}

#define DEFINE(name) \
    SEXP savvy_##name##__ffi(SEXP request); \
    static SEXP call_##name(SEXP request) { return checked(savvy_##name##__ffi(request)); }
FOR_EACH_CALL(DEFINE)

#define ENTRY(name) {"C_" #name, (DL_FUNC)&call_##name, 1},

void R_init_coverdesign(DllInfo *library) {
    static const R_CallMethodDef entries[] = {FOR_EACH_CALL(ENTRY){NULL, NULL, 0}};
    R_registerRoutines(library, NULL, entries, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
