/* DQ's states and timing, in words. */
#ifndef LIB_DQ_WORDS_H
#define LIB_DQ_WORDS_H

#include <stddef.h>

#include "gauge/dq_frame.h"

#define DQ_NOTE_SIZE 96

const char *dq_link_name(enum dq_link link);   /* "ok", "no_reply", "stuck_low", ... */
const char *dq_link_advice(enum dq_link link); /* a sentence: what it means, and what to check */
const char *dq_pulse_kind_name(enum dq_pulse_kind kind); /* "0", "1" or "break" */
const char *dq_sender_name(enum dq_sender sender);       /* "host" or "chip" */

/* A sentence, such as "The reply ended after 5 of 8 bits.", or "" for no flaw. */
void dq_flaw_note(enum dq_flaw flaw, enum dq_operation operation, unsigned bits,
                  char note[DQ_NOTE_SIZE]);
/*
 * A sentence for each of the sender's windows that was missed, with what was measured and what is
 * allowed. Returns how many were; with none, the text is "".
 */
unsigned dq_spans_describe(const struct dq_spans *spans, enum dq_sender sender, char *text,
                           size_t size);

#endif
