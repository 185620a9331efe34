/* What the bench's modules stand on in their tests: settings, a journal and a mailbox. */
#ifndef TESTS_UNIT_BENCH_FIXTURE_H
#define TESTS_UNIT_BENCH_FIXTURE_H

#include "daemon/bench/journal.h"
#include "daemon/bench/mailbox.h"
#include "hal/clock.h"
#include "lib/text/text.h"
#include "tests/unit/unit.h"

extern struct settings settings;
extern struct journal journal;
extern struct mailbox mailbox;
extern struct error error;

/* Starts all of them anew, from these lines of a settings file. */
void fixture_start(const char *ini);
struct pack fixture_pack(void);
struct bq_gauge fixture_gauge(const char *chip);
/* How many events of this type the journal has, and the text of the last. */
int fixture_events(const char *type, const char **text);

#define ASSERT_HAS(text, part) ck_assert_msg(strstr(text, part), "no \"%s\" in: %s", part, text)

#endif
