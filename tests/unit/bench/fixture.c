#include "tests/unit/bench/fixture.h"

struct settings settings;
struct journal journal;
struct mailbox mailbox;
struct error error;

void fixture_start(const char *ini)
{
    settings_free(&settings);
    settings_init(&settings);
    ck_assert_msg(settings_add_ini(&settings, "bench.ini", ini, &error) == 0 &&
                      settings_resolve(&settings, &error) == 0,
                  "%s", error.text);
    journal_init(&journal);
    journal.now_ns = NS_PER_S;
    mailbox = (struct mailbox){0};
    ck_assert_int_eq(mailbox_init(&mailbox, &error), 0);
}

struct pack fixture_pack(void)
{
    return settings_pack(&settings, settings.chip, &settings.straps);
}

struct bq_gauge fixture_gauge(const char *chip)
{
    struct bq_gauge gauge;

    ck_assert(bq_gauge_init(&gauge, setup_find_chip(chip, &error), &(struct bq_straps){0}));
    return gauge;
}

int fixture_events(const char *type, const char **text)
{
    static struct event events[JOURNAL_EVENTS_KEPT];
    const size_t count = journal_read(&journal, 0, events, COUNT_OF(events));
    int found = 0;

    for (size_t i = 0; i < count; i++)
        if (strcmp(events[i].type, type) == 0) {
            found++;
            if (text)
                *text = events[i].text;
        }
    return found;
}
