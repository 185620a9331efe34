#include "daemon/bench/journal.h"

#include <stdarg.h>
#include <string.h>

#include "daemon/log/log.h"
#include "hal/clock.h"
#include "hal/condition.h"
#include "lib/text/text.h"

/* A fault that comes and goes, such as a loose wire, is reported again only after these. */
#define LOG_AGAIN_NS (600 * NS_PER_S)
#define LOG_OTHER_NS (5 * NS_PER_S)
#define ANNOUNCE_AGAIN_NS NS_PER_S

void journal_init(struct journal *journal)
{
    memset(journal, 0, sizeof(*journal));
    condition_init_lock(&journal->lock);
}

void journal_add(struct journal *journal, struct event *event)
{
    event->time_us = journal->time_us;
    text_sanitize(event->text);
    pthread_mutex_lock(&journal->lock);
    event->id = journal->event_count + 1;
    journal->events[journal->event_count++ % JOURNAL_EVENTS_KEPT] = *event;
    pthread_mutex_unlock(&journal->lock);
}

void journal_event(struct journal *journal, const char *type, const char *format, ...)
{
    struct event event = {0};
    va_list arguments;

    text_copy(event.type, sizeof(event.type), type);
    va_start(arguments, format);
    vsnprintf(event.text, sizeof(event.text), format, arguments);
    va_end(arguments);
    journal_add(journal, &event);
}

size_t journal_read(struct journal *journal, int64_t after_id, struct event *events, size_t room)
{
    size_t count = 0;

    pthread_mutex_lock(&journal->lock);
    if (after_id < journal->event_count - JOURNAL_EVENTS_KEPT)
        after_id = journal->event_count - JOURNAL_EVENTS_KEPT;
    for (int64_t i = after_id; i < journal->event_count && count < room; i++)
        events[count++] = journal->events[i % JOURNAL_EVENTS_KEPT];
    pthread_mutex_unlock(&journal->lock);
    return count;
}

int64_t journal_last_id(struct journal *journal)
{
    int64_t id;

    pthread_mutex_lock(&journal->lock);
    id = journal->event_count;
    pthread_mutex_unlock(&journal->lock);
    return id;
}

bool journal_drain(struct journal *journal, struct event *event)
{
    if (journal->drained == journal->event_count ||
        !journal_read(journal, journal->drained, event, 1))
        return false;
    journal->drained = event->id;
    return true;
}

static bool has_passed(const struct journal *journal, int64_t since_ns, int64_t period_ns)
{
    return since_ns == 0 || journal->now_ns - since_ns >= period_ns;
}

static void report_start(struct journal *journal, enum problem problem, const char *text)
{
    struct problem_report *report = &journal->reports[problem];

    if (!report->log_open &&
        has_passed(journal, report->logged_ns,
                   strcmp(report->logged, text) == 0 ? LOG_AGAIN_NS : LOG_OTHER_NS)) {
        log_line(LEVEL_WARNING, "%s: %s", problem_names[problem], text);
        text_copy(report->logged, sizeof(report->logged), text);
        report->logged_ns = journal->now_ns;
        report->log_open = true;
    }
    if (!report->event_open && has_passed(journal, report->announced_ns, ANNOUNCE_AGAIN_NS)) {
        journal_event(journal, "problem", "%s", text);
        report->announced_ns = journal->now_ns;
        report->event_open = true;
    }
}

static void report_end(struct journal *journal, enum problem problem)
{
    struct problem_report *report = &journal->reports[problem];

    if (report->log_open)
        log_line(LEVEL_INFO, "%s: in order again", problem_names[problem]);
    if (report->event_open)
        journal_event(journal, "recovered", "In order again: %s.", problem_names[problem]);
    report->log_open = report->event_open = false;
}

void journal_problem(struct journal *journal, enum problem problem, const char *text)
{
    if (text[0]) {
        text_copy(journal->problems[problem], ERROR_TEXT_SIZE, text);
        report_start(journal, problem, text);
    } else if (journal->problems[problem][0]) {
        journal->problems[problem][0] = '\0';
        report_end(journal, problem);
    }
}
