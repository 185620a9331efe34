#include <stdlib.h>

#include "hal/dq/host_kind.h"

void *dq_host_new(const struct dq_host_kind *kind, size_t size, struct error *error)
{
    struct dq_host *host = calloc(1, size);

    if (!host) {
        error_no_memory(error);
        return NULL;
    }
    host->kind = kind;
    ring_init(&host->frames, host->frame_store, sizeof(*host->frame_store), DQ_KEPT_FRAMES);
    return host;
}

void dq_host_finish(struct dq_host *host, const struct dq_host_stats *stats)
{
    host->result_stats = *stats;
    host->done = true;
}

void dq_host_set_sim_fault(struct dq_host *host, enum dq_sim_fault fault)
{
    if (host->kind->set_fault)
        host->kind->set_fault(host, fault);
}

void dq_host_close(struct dq_host *host)
{
    if (host && host->kind->close)
        host->kind->close(host);
    free(host);
}

void dq_host_start(struct dq_host *host, const struct dq_job *job)
{
    host->job = *job;
    host->kind->start(host);
}

bool dq_host_take_result(struct dq_host *host, struct dq_result *result)
{
    if (!atomic_exchange(&host->done, false))
        return false;
    *result = host->result;
    host->stats = host->result_stats;
    return true;
}

bool dq_host_take_frame(struct dq_host *host, struct dq_frame *frame)
{
    return ring_pop(&host->frames, frame);
}

void dq_host_get_stats(const struct dq_host *host, struct dq_host_stats *stats)
{
    *stats = host->stats;
    if (host->kind->add_stats)
        host->kind->add_stats(host, stats);
}

int dq_host_explain(const struct dq_host *host, const struct dq_result *result, struct error *error)
{
    const char *advice = host->kind->advise ? host->kind->advise(host, result->link) : NULL;
    const bool unanswered = result->link == DQ_LINK_NO_REPLY || result->link == DQ_LINK_NO_DEVICE;
    char note[DQ_NOTE_SIZE];

    dq_flaw_note(result->flaw, DQ_READ, result->bits, note);
    return error_set_kind(error, unanswered ? ERROR_NO_REPLY : ERROR_LINK, "%s%s%s", note,
                          note[0] ? " " : "", advice ? advice : dq_link_advice(result->link));
}
