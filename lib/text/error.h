/* An error for the person at the bench: what went wrong, and what to check next. */
#ifndef LIB_TEXT_ERROR_H
#define LIB_TEXT_ERROR_H

#define ERROR_TEXT_SIZE 512

/* What sort of error it is. The HTTP layer maps each to a status. */
enum error_kind {
    ERROR_INVALID,      /* bad input */
    ERROR_NOT_FOUND,    /* no such thing */
    ERROR_NOT_ALLOWED,  /* the thing exists, but cannot be read or cannot be written */
    ERROR_CONFLICT,     /* not possible on this bench, or not now */
    ERROR_TOO_LARGE,    /* over a stated size limit */
    ERROR_BUSY,         /* over a stated rate limit, or shutting down */
    ERROR_LINK,         /* the DQ wire is stuck, or the chip answered badly */
    ERROR_NO_REPLY,     /* the chip did not answer */
    ERROR_STORAGE,      /* the store is full or cannot be written */
    ERROR_UNAUTHORIZED, /* no token, or the wrong one */
    ERROR_FORBIDDEN,    /* a request from another site */
    ERROR_INTERNAL,
};

struct error {
    enum error_kind kind;
    char text[ERROR_TEXT_SIZE]; /* always valid UTF-8 without control characters */
    const char *subject;        /* the setting at fault, if the text is about one; else NULL */
};

/* Each fills in `error` and returns -1, so that a caller can `return error_set(...)`. */
__attribute__((format(printf, 2, 3))) int error_set(struct error *error, const char *format, ...);
__attribute__((format(printf, 3, 4))) int error_set_kind(struct error *error, enum error_kind kind,
                                                         const char *format, ...);
/* Bad input, in the setting that the constant `subject` names. */
__attribute__((format(printf, 3, 4))) int error_set_about(struct error *error, const char *subject,
                                                          const char *format, ...);
int error_no_memory(struct error *error);
/* Puts "PREFIX: " before the text, and keeps the kind. */
__attribute__((format(printf, 2, 3))) int error_prefix(struct error *error, const char *format,
                                                       ...);

#endif
