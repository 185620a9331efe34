#include "hal/dq/mirror.h"

/* Beside the index in spare_copy: the bench put it there, and the slave has not seen it. */
#define FRESH 4U

void dq_mirror_init(struct dq_mirror *mirror, const struct bq_gauge *gauge)
{
    *mirror = (struct dq_mirror){.slave_copy = 0, .bench_copy = 1, .spare_copy = 2};
    mirror->copies[mirror->slave_copy].gauge = *gauge;
}

bool dq_mirror_take_write(struct dq_mirror *mirror, struct bq_write *write)
{
    if (mirror->writes_taken == mirror->writes_made)
        return false;
    *write = mirror->writes[mirror->writes_taken % DQ_MIRROR_WRITES];
    mirror->writes_taken++;
    return true;
}

void dq_mirror_publish(struct dq_mirror *mirror, const struct bq_gauge *gauge)
{
    mirror->copies[mirror->bench_copy] = (struct dq_mirror_copy){*gauge, mirror->writes_taken};
    mirror->bench_copy = atomic_exchange(&mirror->spare_copy, mirror->bench_copy | FRESH) & ~FRESH;
}

static const struct dq_mirror_copy *latest(struct dq_mirror *mirror)
{
    if (mirror->spare_copy & FRESH)
        mirror->slave_copy = atomic_exchange(&mirror->spare_copy, mirror->slave_copy) & ~FRESH;
    return &mirror->copies[mirror->slave_copy];
}

uint8_t dq_mirror_read(struct dq_mirror *mirror, uint8_t address)
{
    struct dq_mirror_copy copy = *latest(mirror);

    for (unsigned i = copy.writes_applied; i != mirror->writes_made; i++) {
        const struct bq_write *write = &mirror->writes[i % DQ_MIRROR_WRITES];

        bq_gauge_write(&copy.gauge, write->address, write->value);
    }
    return bq_gauge_read(&copy.gauge, address);
}

bool dq_mirror_write(struct dq_mirror *mirror, struct bq_write write)
{
    if (mirror->writes_made - latest(mirror)->writes_applied == DQ_MIRROR_WRITES)
        return false;
    mirror->writes[mirror->writes_made % DQ_MIRROR_WRITES] = write;
    mirror->writes_made++;
    return true;
}
