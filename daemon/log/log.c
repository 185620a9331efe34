#include "daemon/log/log.h"

#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "hal/clock.h"
#include "hal/condition.h"
#include "hal/thread.h"
#include "lib/text/text.h"

#define LINE_SIZE 1024
#define QUEUED_LINES 64
#define FLUSH_NS (2 * NS_PER_S)

static bool to_journal;

static struct {
    bool started;
    struct thread thread;
    pthread_mutex_t lock; /* never held while writing */
    pthread_cond_t filled, emptied;
    unsigned first, count, lost;
    char lines[QUEUED_LINES][LINE_SIZE];
} queue;

/* JOURNAL_STREAM is inherited through redirections, so it counts only if it names our stream. */
void log_init(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat file;
    char own[48];

    if (!stream || fstat(STDERR_FILENO, &file) != 0)
        return;
    snprintf(own, sizeof(own), "%ju:%ju", (uintmax_t)file.st_dev, (uintmax_t)file.st_ino);
    to_journal = strcmp(own, stream) == 0;
}

static void format_line(char line[LINE_SIZE], enum log_level level, const char *text)
{
    if (to_journal)
        snprintf(line, LINE_SIZE, "<%d>%.1000s\n", level, text);
    else
        snprintf(line, LINE_SIZE, "bqbenchd: %s%.1000s\n",
                 level == LEVEL_WARNING ? "warning: " : "", text);
}

/* Not through stdio, whose lock a blocked write would hold against the process's exit. */
static void write_line(const char *line)
{
    for (size_t left = strlen(line); left > 0;) {
        const ssize_t written = write(STDERR_FILENO, line, left);

        if (written < 0 && errno == EINTR)
            continue;
        if (written <= 0)
            return;
        line += written;
        left -= (size_t)written;
    }
}

/* With the lock, and room. */
static void push(enum log_level level, const char *text)
{
    format_line(queue.lines[(queue.first + queue.count++) % QUEUED_LINES], level, text);
}

static void *write_queue(void *unused)
{
    pthread_mutex_lock(&queue.lock);
    for (;;) {
        char text[80];

        while (queue.count == 0)
            pthread_cond_wait(&queue.filled, &queue.lock);
        pthread_mutex_unlock(&queue.lock);
        write_line(queue.lines[queue.first]);
        pthread_mutex_lock(&queue.lock);
        queue.count--;
        /* Starting again from the first keeps the rest of the queue's pages untouched. */
        queue.first = queue.count ? (queue.first + 1) % QUEUED_LINES : 0;
        if (queue.lost > 0) {
            snprintf(text, sizeof(text), "%u lines were lost while the log was blocked",
                     queue.lost);
            push(LEVEL_WARNING, text);
            queue.lost = 0;
        }
        pthread_cond_broadcast(&queue.emptied);
    }
    return unused;
}

int log_start_queue(struct error *error)
{
    condition_init_lock(&queue.lock);
    condition_init(&queue.filled);
    condition_init(&queue.emptied);
    queue.started =
        thread_start(&queue.thread, "log", THREAD_NORMAL, write_queue, NULL, error) == 0;
    return queue.started ? 0 : -1;
}

void log_flush(void)
{
    const int64_t deadline_ns = clock_now_ns() + FLUSH_NS;

    if (!queue.started)
        return;
    pthread_mutex_lock(&queue.lock);
    while (queue.count > 0 && condition_wait_until(&queue.emptied, &queue.lock, deadline_ns))
        continue;
    pthread_mutex_unlock(&queue.lock);
}

void log_line(enum log_level level, const char *format, ...)
{
    char text[LINE_SIZE], line[LINE_SIZE];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, LINE_SIZE - 24, format, arguments);
    va_end(arguments);
    text_sanitize(text);
    if (!queue.started) {
        format_line(line, level, text);
        write_line(line);
        return;
    }
    pthread_mutex_lock(&queue.lock);
    if (queue.count < QUEUED_LINES)
        push(level, text);
    else
        queue.lost++;
    pthread_mutex_unlock(&queue.lock);
    pthread_cond_signal(&queue.filled);
}
